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

  [[nodiscard]] bool allows_other_hosts() const { return key || allows_insecure; }
  /// Where to listen so as to be reached as `host`: everywhere, if that is this machine's name but
  /// means loopback here. Throws InputError, naming `flag`, if that would let strangers in.
  [[nodiscard]] std::string listening_ip(const std::string& host, std::string_view flag) const;
};

}  // namespace nashnet
