#pragma once

#include <filesystem>
#include <string>

#include "transport/descriptor.hpp"

namespace nashnet {

/// A folder for sockets that no other user can enter, removed with all that is in it.
class SocketFolder {
 public:
  /// Also removes those that were left by runs killed outright. Throws RunError.
  SocketFolder();
  SocketFolder(const SocketFolder&) = delete;
  SocketFolder& operator=(const SocketFolder&) = delete;
  ~SocketFolder();

  /// Removes the folder of a run that was killed outright, and no other.
  static void remove_if_stale(const std::filesystem::path& folder);

  [[nodiscard]] std::string coordinator_endpoint() const;

 private:
  std::filesystem::path path_;
  Descriptor lock_;
};

}  // namespace nashnet
