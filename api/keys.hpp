#pragma once

#include <filesystem>
#include <string>

#include "transport/keys.hpp"

namespace nashnet {

struct KeyOptions {
  std::filesystem::path file;  ///< Empty for no key.
  bool insecure = false;

  [[nodiscard]] Security load() const;
};

/// Returns what `nashnet keygen` prints.
std::string keygen(const std::filesystem::path& file, bool if_missing);

}  // namespace nashnet
