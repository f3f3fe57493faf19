#include "api/plugin.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <utility>

#include "api/user_method.hpp"
#include "core/error.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxPluginBytes = std::size_t{1} << 30U;

/// It guards against a stale copy. The run's key is what keeps strangers out.
std::string checksum_of(const std::filesystem::path& file) {
  return checksum(read_at_most(file, kMaxPluginBytes));
}

}  // namespace

bool is_shared_library(const std::filesystem::path& file) {
  if (std::error_code error; !is_regular_file(file, error)) {
    throw InputError(fmt::format("there is no plug-in file {}", file.string()));
  }
  if (is_one_of(file.extension().native(), {".cpp", ".cc", ".cxx"})) {
    fail_in(file.string(), "compile this first, with `c++ -std=c++20 -O2 -shared -fPIC`");
  }
  return read_at_most(file, kMaxPluginBytes).starts_with("\177ELF");
}

void load_shared_library(const std::filesystem::path& file) {
  if (!is_shared_library(file)) {
    fail_in(file.string(), "this is no shared library; build one with `c++ -shared -fPIC`");
  }
  // With a bare name, dlopen would search the system's folders.
  void* library = ::dlopen(absolute(file).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw InputError(fmt::format("cannot load a plug-in: {}", ::dlerror()));
  const auto define =
      reinterpret_cast<decltype(&nashnet_plugin_v1)>(::dlsym(library, "nashnet_plugin_v1"));
  if (define == nullptr) {
    fail_in(file.string(), "a plug-in must define nashnet_plugin_v1, from <nashnet/method.hpp>");
  }
  std::vector<api::MethodDefinition> methods;
  try {
    define(methods);
  } catch (const std::exception& error) {
    fail_in(file.string(), error.what());
  }
  register_plugin(file, std::move(methods));
}

void register_plugin(const std::filesystem::path& file, std::vector<api::MethodDefinition> methods,
                     const std::vector<std::string>& launcher) {
  if (methods.empty()) fail_in(file.string(), "this plug-in defines no method");
  const Plugin plugin{absolute(file), checksum_of(file), launcher};
  try {
    for (api::MethodDefinition& method : methods) {
      register_method(std::make_shared<UserMethodKind>(std::move(method), plugin));
    }
  } catch (const InputError& error) {
    fail_in(file.string(), error.what());
  }
}

std::vector<std::string> agent_command_for(const std::string& method,
                                           const std::filesystem::path& executable) {
  const auto kind = std::dynamic_pointer_cast<const UserMethodKind>(method_kind(method));
  if (!kind) return {executable, "agent"};
  if (!kind->plugin()) return {};
  std::vector<std::string> command = kind->plugin()->launcher;
  if (command.empty()) command = {executable};
  command.insert(command.end(), {"agent", "--plugin=" + kind->plugin()->file.string()});
  return command;
}

}  // namespace nashnet
