#pragma once

#include <optional>

#include "report/log.hpp"

namespace nashnet {

/// Reads the arguments, runs the command that they name, and returns its exit code. It replaces
/// `log` by one that follows the flags.
int run_command_line(int argc, const char* const* argv, std::optional<Log>& log);

}  // namespace nashnet
