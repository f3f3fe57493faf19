#include "transport/socket.hpp"

#include <fmt/core.h>

#include <cerrno>

#include "core/error.hpp"

namespace nashnet {
namespace {

constexpr int kMaxSockets = 16384;
constexpr int kBacklog = 4096;
constexpr std::size_t kWorthHandingOver = 4096;

void allow_ipv6_for(zmq::socket_t& socket, const std::string& endpoint) {
  socket.set(zmq::sockopt::ipv6, endpoint.starts_with("tcp://["));
}

}  // namespace

zmq::context_t make_context() { return zmq::context_t(1, kMaxSockets); }

zmq::socket_t make_socket(zmq::context_t& context, zmq::socket_type type) try {
  zmq::socket_t socket(context, type);
  socket.set(zmq::sockopt::linger, 0);
  socket.set(zmq::sockopt::maxmsgsize, kLargestFrame);
  return socket;
} catch (const zmq::error_t& error) {
  throw RunError(fmt::format("cannot open a socket: {}; see `ulimit -n`", error.what()));
}

std::string listen(zmq::socket_t& socket, const std::string& endpoint,
                   const std::optional<KeyPair>& key) try {
  allow_ipv6_for(socket, endpoint);
  socket.set(zmq::sockopt::backlog, kBacklog);
  if (key) {
    socket.set(zmq::sockopt::curve_server, true);
    socket.set(zmq::sockopt::curve_secretkey, key->secret_key);
  }
  socket.bind(endpoint);
  return socket.get(zmq::sockopt::last_endpoint);
} catch (const zmq::error_t& error) {
  throw InputError(
      fmt::format("cannot listen on {}: {}; choose a free port on an address of this "
                  "machine",
                  endpoint, error.what()));
}

void connect_to(zmq::socket_t& socket, const std::string& endpoint,
                const std::optional<KeyPair>& key, const std::string& server_key) try {
  allow_ipv6_for(socket, endpoint);
  if (key) {
    socket.set(zmq::sockopt::curve_serverkey, server_key);
    socket.set(zmq::sockopt::curve_publickey, key->public_key);
    socket.set(zmq::sockopt::curve_secretkey, key->secret_key);
  }
  socket.connect(endpoint);
} catch (const zmq::error_t& error) {
  throw RunError(fmt::format("cannot connect to {}: {}", endpoint, error.what()));
}

bool send(zmq::socket_t& socket, std::string_view frame, zmq::send_flags flags) {
  const int all_flags = static_cast<int>(flags | zmq::send_flags::dontwait);
  while (zmq_send(socket.handle(), frame.data(), frame.size(), all_flags) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

bool send_without_copy(zmq::socket_t& socket, std::string frame) {
  if (frame.size() < kWorthHandingOver) return send(socket, frame);
  auto* owned = new std::string(std::move(frame));
  zmq::message_t message(
      owned->data(), owned->size(),
      [](void* /*data*/, void* text) { delete static_cast<std::string*>(text); }, owned);
  while (zmq_msg_send(message.handle(), socket.handle(), ZMQ_DONTWAIT) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

bool receive(zmq::socket_t& socket, zmq::message_t& frame, zmq::recv_flags flags) {
  while (zmq_msg_recv(frame.handle(), socket.handle(), static_cast<int>(flags)) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

bool has_input(zmq::socket_t& socket) {
  int events = 0;
  std::size_t size = sizeof events;
  while (zmq_getsockopt(socket.handle(), ZMQ_EVENTS, &events, &size) < 0) {
    if (errno != EINTR) return false;
  }
  return (events & ZMQ_POLLIN) != 0;
}

int descriptor_of(zmq::socket_t& socket) { return socket.get(zmq::sockopt::fd); }

std::string_view authenticated_key(zmq::message_t& frame) {
  const char* key = zmq_msg_gets(frame.handle(), "User-Id");
  return key == nullptr ? "" : key;
}

}  // namespace nashnet
