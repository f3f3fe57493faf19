#pragma once

#include <optional>
#include <string>

#include "proto/wire.pb.h"
#include "transport/address.hpp"
#include "transport/authentication.hpp"

namespace nashnet {

/// A connection to a coordinator, for an agent or for `nashnet inject`.
class ControlClient {
 public:
  /// `address` is HOST:PORT or an ipc endpoint. Throws InputError if it is neither.
  ControlClient(zmq::context_t& context, std::string address, std::optional<KeyPair> key);

  /// Looks the name up again and starts afresh, since either end may have a new address.
  void reconnect();
  void send(wire::ToCoordinator message);
  /// Never waits. Throws InputError once it is plain that the key or the version does not fit.
  std::optional<wire::ToAgent> receive();
  /// Gives what has been sent a moment to leave when this is destroyed.
  void linger();

  [[nodiscard]] bool is_local() const { return !tcp_; }
  [[nodiscard]] const std::string& address() const { return address_; }
  /// The coordinator's, if its name was found.
  [[nodiscard]] const std::optional<std::string>& ip() const { return ip_; }
  [[nodiscard]] zmq::socket_t& socket() { return socket_; }

 private:
  void check_handshakes();

  zmq::context_t& context_;
  std::string address_;
  std::optional<Address> tcp_;
  std::optional<KeyPair> key_;
  std::optional<std::string> ip_;
  std::uint64_t ticket_;
  zmq::socket_t socket_;
  std::optional<HandshakeMonitor> monitor_;
  std::uint64_t failed_handshakes_ = 0;
  bool was_answered_ = false;
};

}  // namespace nashnet
