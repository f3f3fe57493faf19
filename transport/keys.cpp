#include "transport/keys.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <zmq.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "core/error.hpp"
#include "transport/address.hpp"
#include "transport/descriptor.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kKeyLength = 40;
using KeyText = std::array<char, kKeyLength + 1>;

std::string last_error() { return std::generic_category().message(errno); }

}  // namespace

KeyPair make_key_pair() {
  KeyText public_key{};
  KeyText secret_key{};
  if (zmq_curve_keypair(public_key.data(), secret_key.data()) != 0) {
    throw RunError("this ZeroMQ library was built without CURVE");
  }
  return {public_key.data(), secret_key.data()};
}

bool write_new_key(const std::filesystem::path& file) {
  const std::string line = make_key_pair().secret_key + '\n';
  const Descriptor made(::open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!made.is_open() && errno == EEXIST) return false;
  if (!made.is_open()) {
    throw InputError(fmt::format("cannot create {}: {}", file.string(), last_error()));
  }
  if (::write(made.get(), line.data(), line.size()) != std::ssize(line)) {
    const std::string cause = last_error();
    ::unlink(file.c_str());
    throw RunError(fmt::format("cannot write {}: {}", file.string(), cause));
  }
  return true;
}

KeyPair read_key(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw InputError(fmt::format("cannot read the key {}: {}; `nashnet keygen FILE` makes one",
                                 file.string(), last_error()));
  }
  std::array<char, 8 * kKeyLength> bytes{};
  stream.read(bytes.data(), bytes.size());
  // Z85 is visible ASCII, so this drops line ends, byte-order marks and the zeros of UTF-16.
  std::string secret_key;
  for (const char byte : bytes) {
    if (byte > ' ' && byte <= '~') secret_key += byte;
  }
  KeyText public_key{};
  if (secret_key.size() != kKeyLength ||
      zmq_curve_public(public_key.data(), secret_key.c_str()) != 0) {
    throw InputError(
        fmt::format("{} is not a key; `nashnet keygen FILE` makes one", file.string()));
  }
  return {public_key.data(), secret_key};
}

std::string Security::listening_ip(const std::string& host, std::string_view flag) const {
  if (allows_other_hosts() && is_own_name(host)) return "0.0.0.0";
  std::string ip = require_ip(host, flag);
  if (allows_other_hosts() || is_loopback(ip)) return ip;
  throw InputError(fmt::format(
      "listening on {} without a key would let any host join or listen in; make one with "
      "`nashnet keygen FILE` and pass --key FILE to the coordinator and every agent, or pass "
      "--insecure",
      ip));
}

}  // namespace nashnet
