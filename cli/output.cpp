#include "cli/output.hpp"

#include <cerrno>
#include <cstdio>
#include <string>
#include <system_error>

#include "core/error.hpp"

namespace nashnet {

void print(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  if (!text.ends_with('\n')) std::fputc('\n', stdout);
  const bool has_failed = std::fflush(stdout) != 0 || std::ferror(stdout) != 0;
  // A reader that has seen enough, such as `head`, is no error.
  if (has_failed && errno != EPIPE) {
    throw RunError("cannot write to standard output: " + std::generic_category().message(errno));
  }
}

}  // namespace nashnet
