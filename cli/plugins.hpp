#pragma once

#include <string>
#include <vector>

#include "cli/program.hpp"

namespace nashnet {

/// Loads the files of `--plugin`. If one is Python source and this process is no Python, it is
/// replaced by one that runs the same command. Throws InputError.
void load_plugins(const std::vector<std::string>& files, const Invocation& invocation);

}  // namespace nashnet
