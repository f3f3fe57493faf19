#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace nashnet {

/// CURVE keys, in Z85.
struct KeyPair {
  std::string public_key;
  std::string secret_key;
};

KeyPair make_key_pair();

/// Makes a secret that only its owner can read. Returns false if `file` exists already.
bool write_new_key(const std::filesystem::path& file);
/// Throws InputError.
KeyPair read_key(const std::filesystem::path& file);

/// What guards a socket.
struct Security {
  std::optional<KeyPair> key;
  bool allows_insecure = false;

  /// Throws InputError if listening at `ip` would let other hosts in.
  void require_for(std::string_view ip) const;
};

}  // namespace nashnet
