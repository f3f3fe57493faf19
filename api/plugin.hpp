#pragma once

#include <filesystem>
#include <nashnet/method.hpp>
#include <string>
#include <vector>

// A plug-in is a file that defines methods: a shared library, or Python source. Only a command line
// or a program names one. Each function throws InputError.
namespace nashnet {

/// Tells the two kinds apart by their content, since a container's secret has no extension.
bool is_shared_library(const std::filesystem::path& file);

/// Loads a shared library for good, and registers its methods.
void load_shared_library(const std::filesystem::path& file);

/// Registers the methods that `file` defines. Agents are started by `launcher`, if there is one.
void register_plugin(const std::filesystem::path& file, std::vector<api::MethodDefinition> methods,
                     const std::vector<std::string>& launcher = {});

/// The command that starts an agent of `method`, up to its first flag of the run. Empty if the
/// method exists only in this process.
std::vector<std::string> agent_command_for(const std::string& method,
                                           const std::filesystem::path& executable);

}  // namespace nashnet
