#pragma once

#include <cstdint>
#include <optional>

#include "transport/socket.hpp"

namespace nashnet {

struct SocketEvent {
  enum class Kind : std::uint8_t {
    kOpened,
    kClosed,
    kRejected,  ///< In the handshake, by this end: a wrong key, or another protocol.
    kHungUp     ///< In the handshake, by the other end.
  };
  Kind kind = Kind::kOpened;
  int descriptor = -1;  ///< Of a connection that was opened or closed.
};

/// What happens to the connections of one socket. It must be made before the first of them.
class SocketMonitor {
 public:
  SocketMonitor(zmq::context_t& context, zmq::socket_t& watched);
  SocketMonitor(const SocketMonitor&) = delete;
  SocketMonitor& operator=(const SocketMonitor&) = delete;
  ~SocketMonitor();

  /// Never waits. Once it has given nothing, `descriptor` tells of the next event.
  std::optional<SocketEvent> next();
  [[nodiscard]] int descriptor() { return descriptor_of(events_); }

 private:
  zmq::socket_t& watched_;
  zmq::socket_t events_;
};

}  // namespace nashnet
