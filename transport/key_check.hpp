#pragma once

#include <cstdint>
#include <string>

#include "transport/socket.hpp"

namespace nashnet {

/// Tells a server that rejects our key from a tunnel with nothing behind it yet. Both hang up in
/// the handshake, but only the server sends ZeroMQ's greeting first, which a plain connection sees.
class KeyCheck {
 public:
  explicit KeyCheck(zmq::context_t& context) : context_(context) {}

  void note_failed_handshake() { ++failures_; }
  /// Never waits. True once handshakes have failed between two greetings from `endpoint`.
  bool is_rejected(const std::string& endpoint);
  /// Whether the last plain connection got no greeting.
  [[nodiscard]] bool finds_no_server() const { return finds_no_server_; }

 private:
  void start_probe(const std::string& endpoint);
  bool has_greeting();

  zmq::context_t& context_;
  zmq::socket_t probe_;
  std::uint64_t failures_ = 0;  ///< Since the last probe began or was greeted.
  bool was_greeted_ = false;
  bool finds_no_server_ = false;
};

}  // namespace nashnet
