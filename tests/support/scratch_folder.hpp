#pragma once

#include <cstdlib>
#include <filesystem>
#include <string>

namespace nashnet {

/// A new folder that goes with this object.
class ScratchFolder : public std::filesystem::path {
 public:
  ScratchFolder() {
    std::string pattern = std::filesystem::temp_directory_path() / "nashnet-test-XXXXXX";
    assign(::mkdtemp(pattern.data()));
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(*this); }
};

}  // namespace nashnet
