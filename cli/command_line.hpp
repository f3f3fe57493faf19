#pragma once

#include <optional>

#include "cli/program.hpp"
#include "report/log.hpp"

namespace nashnet {

/// Reads the arguments, runs the command that they name, and returns its exit code. It replaces
/// `log` by one that follows the flags.
int run_command_line(const Invocation& invocation, std::optional<Log>& log);

}  // namespace nashnet
