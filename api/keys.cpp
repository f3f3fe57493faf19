#include "api/keys.hpp"

#include <fmt/core.h>

#include "core/error.hpp"

namespace nashnet {

Security KeyOptions::load() const {
  Security security{.allows_insecure = insecure};
  if (!file.empty()) security.key = read_key(file);
  return security;
}

std::string keygen(const std::filesystem::path& file, bool if_missing) {
  if (write_new_key(file)) {
    return fmt::format(
        "Wrote {0}. Keep it secret, and pass --key {0} to the coordinator and to "
        "every agent.",
        file.string());
  }
  if (!if_missing) {
    throw InputError(
        fmt::format("{} exists, and a key is never overwritten; remove it first, or pass "
                    "--if-missing to keep it",
                    file.string()));
  }
  read_key(file);
  return fmt::format("Kept {}.", file.string());
}

}  // namespace nashnet
