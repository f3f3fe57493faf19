#pragma once

#include <filesystem>
#include <functional>
#include <span>

namespace nashnet {

/// How the command was started: as the executable, or inside Python for a plug-in's sake.
struct Invocation {
  std::span<const char* const> arguments;
  std::filesystem::path executable;  ///< What local agents run.
  /// Loads a plug-in that is Python source, or throws InputError. Empty outside Python.
  std::function<void(const std::filesystem::path&)> load_python;
};

/// The whole `nashnet` command, which takes over the process. Returns its exit code.
int run_program(const Invocation& invocation);

}  // namespace nashnet
