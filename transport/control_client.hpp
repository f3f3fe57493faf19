#pragma once

#include <optional>
#include <string>

#include "proto/wire.pb.h"
#include "transport/address.hpp"
#include "transport/key_check.hpp"
#include "transport/socket_monitor.hpp"
#include "transport/tcp.hpp"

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

  /// Called at intervals: whether part of a long message has come.
  bool is_receiving();
  /// What is known of why there has been no answer, in parentheses, or nothing.
  [[nodiscard]] std::string_view silence_hint() const;

  [[nodiscard]] bool is_local() const { return !tcp_; }
  [[nodiscard]] bool is_connected() const { return connection_ >= 0; }
  [[nodiscard]] const std::string& address() const { return address_; }
  /// Empty if it is local.
  [[nodiscard]] std::string host() const { return tcp_ ? tcp_->host : ""; }
  /// The coordinator's, if its name was found.
  [[nodiscard]] const std::optional<std::string>& ip() const { return ip_; }
  [[nodiscard]] zmq::socket_t& socket() { return socket_; }

 private:
  void check_connection();

  zmq::context_t& context_;
  std::string address_;
  std::optional<Address> tcp_;
  std::optional<KeyPair> key_;
  std::optional<std::string> ip_;
  std::uint64_t ticket_;
  zmq::socket_t socket_;
  std::optional<SocketMonitor> monitor_;
  int connection_ = -1;  ///< ZeroMQ's descriptor.
  TransferDetector transfer_;
  std::optional<KeyCheck> key_check_;  ///< Until the first answer.
};

}  // namespace nashnet
