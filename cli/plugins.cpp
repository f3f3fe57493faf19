#include "cli/plugins.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "api/plugin.hpp"
#include "core/error.hpp"

namespace nashnet {
namespace {

constexpr const char* kStartCommand = R"(
import sys
try:
    from nashnet.__main__ import main
except ImportError as error:
    print(f"error: a plug-in in Python needs the nashnet package, but {sys.executable} says:"
          f" {error}; install it there, or name another Python in NASHNET_PYTHON", file=sys.stderr)
    sys.exit(2)
main()
)";

[[noreturn]] void restart_in_python(const Invocation& invocation) {
  const char* python = std::getenv("NASHNET_PYTHON");
  if (python == nullptr || *python == '\0') python = "python3";
  // -P keeps the current folder, which may be a run's, out of the search for modules.
  std::vector<const char*> words{python, "-P", "-c", kStartCommand};
  words.insert(words.end(), invocation.arguments.begin() + 1, invocation.arguments.end());
  words.push_back(nullptr);
  ::execvp(python, const_cast<char* const*>(words.data()));
  throw InputError(fmt::format(
      "a plug-in in Python needs {}, which cannot be started: {}; name a Python that has the "
      "nashnet package in NASHNET_PYTHON",
      python, std::generic_category().message(errno)));
}

}  // namespace

void load_plugins(const std::vector<std::string>& files, const Invocation& invocation) {
  if (!invocation.load_python && !std::ranges::all_of(files, is_shared_library)) {
    restart_in_python(invocation);
  }
  for (const std::string& file : files) {
    is_shared_library(file) ? load_shared_library(file) : invocation.load_python(file);
  }
}

}  // namespace nashnet
