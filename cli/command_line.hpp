#pragma once

namespace nashnet {

/// Reads the arguments, runs the command that they name, and returns its exit code.
int run_command_line(int argc, const char* const* argv);

}  // namespace nashnet
