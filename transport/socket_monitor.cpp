#include "transport/socket_monitor.hpp"

#include <fmt/core.h>

#include <cstring>

#include "proto/convert.hpp"

namespace nashnet {
namespace {

SocketEvent::Kind kind_of(std::uint16_t event) {
  switch (event) {
    case ZMQ_EVENT_ACCEPTED:
    case ZMQ_EVENT_CONNECTED:
      return SocketEvent::Kind::kOpened;
    case ZMQ_EVENT_DISCONNECTED:
      return SocketEvent::Kind::kClosed;
    case ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL:
      return SocketEvent::Kind::kHungUp;
    default:
      return SocketEvent::Kind::kRejected;
  }
}

}  // namespace

SocketMonitor::SocketMonitor(zmq::context_t& context, zmq::socket_t& watched)
    : watched_(watched), events_(make_socket(context, zmq::socket_type::pair)) {
  const std::string endpoint = fmt::format("inproc://monitor-{}", fresh_id());
  zmq_socket_monitor(watched.handle(), endpoint.c_str(),
                     ZMQ_EVENT_ACCEPTED | ZMQ_EVENT_CONNECTED | ZMQ_EVENT_DISCONNECTED |
                         ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL |
                         ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH);
  // A full queue of events would block ZeroMQ's own thread.
  events_.set(zmq::sockopt::rcvhwm, 0);
  events_.connect(endpoint);
}

// So would an event that nobody is there to take.
SocketMonitor::~SocketMonitor() { zmq_socket_monitor(watched_.handle(), nullptr, 0); }

std::optional<SocketEvent> SocketMonitor::next() {
  zmq::message_t header;
  zmq::message_t endpoint;
  if (!receive(events_, header) || !receive(events_, endpoint)) return std::nullopt;
  std::uint16_t event = 0;
  std::int32_t value = 0;
  std::memcpy(&event, header.data(), sizeof event);
  std::memcpy(&value, header.data<char>() + sizeof event, sizeof value);
  return SocketEvent{kind_of(event), value};
}

}  // namespace nashnet
