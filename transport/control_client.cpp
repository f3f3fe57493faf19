#include "transport/control_client.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/error.hpp"
#include "proto/convert.hpp"

namespace nashnet {
namespace {

constexpr int kLingerMilliseconds = 300;

}  // namespace

ControlClient::ControlClient(zmq::context_t& context, std::string address,
                             std::optional<KeyPair> key)
    : context_(context), address_(std::move(address)), key_(std::move(key)), ticket_(fresh_id()) {
  if (!address_.starts_with(kIpcScheme)) {
    tcp_ = parse_address(address_, "--coordinator");
    if (tcp_->host.empty()) tcp_->host = "127.0.0.1";
    if (tcp_->port == 0) {
      throw InputError(fmt::format("--coordinator: '{}' has no port; write HOST:PORT", address_));
    }
    key_check_.emplace(context_);
  }
  reconnect();
}

void ControlClient::reconnect() {
  check_connection();
  monitor_.reset();
  connection_ = -1;
  socket_ = make_socket(context_, zmq::socket_type::dealer);
  if (tcp_) {
    ip_ = resolve(tcp_->host);
    if (!ip_) return;
    monitor_.emplace(context_, socket_);
  }
  // Both ends hold the same secret.
  connect_to(socket_, tcp_ ? tcp_endpoint(*ip_, tcp_->port) : address_, key_,
             key_ ? key_->public_key : "");
}

void ControlClient::send(wire::ToCoordinator message) {
  message.set_version(kProtocolVersion);
  message.set_ticket(ticket_);
  nashnet::send(socket_, message.SerializeAsString());
}

std::optional<wire::ToAgent> ControlClient::receive() {
  zmq::message_t frame;
  while (nashnet::receive(socket_, frame)) {
    wire::ToAgent message;
    if (!parse(frame.to_string_view(), message)) continue;
    if (message.version() != kProtocolVersion) {
      throw InputError(
          fmt::format("the coordinator at {} speaks version {} of the protocol, and this nashnet "
                      "version {}; install the same release on both",
                      address_, message.version(), kProtocolVersion));
    }
    key_check_.reset();
    transfer_.note_message();
    return message;
  }
  check_connection();
  return std::nullopt;
}

void ControlClient::check_connection() {
  if (!monitor_) return;
  bool is_rejected = false;
  while (const std::optional<SocketEvent> event = monitor_->next()) {
    connection_ = event->kind == SocketEvent::Kind::kOpened ? event->descriptor : -1;
    is_rejected = is_rejected || event->kind == SocketEvent::Kind::kRejected;
    if (key_check_ && event->kind == SocketEvent::Kind::kHungUp)
      key_check_->note_failed_handshake();
  }
  if (!key_check_ || !(is_rejected || key_check_->is_rejected(tcp_endpoint(*ip_, tcp_->port))))
    return;
  throw InputError(fmt::format(
      "the coordinator at {} closes the connection in the handshake: {}; pass both the same --key "
      "FILE",
      address_,
      key_ ? "this is the wrong key, or it has none" : "it wants a key, and none was given"));
}

bool ControlClient::is_receiving() {
  const std::optional<TcpCounters> counters = tcp_counters(connection_);
  return counters && transfer_.is_under_way(counters->received);
}

std::string_view ControlClient::silence_hint() const {
  if (tcp_ && !ip_) return " (no host has that name)";
  if (!key_check_ || !key_check_->finds_no_server()) return "";
  return " (something there accepts and hangs up, as a tunnel with nothing behind it does)";
}

void ControlClient::linger() { socket_.set(zmq::sockopt::linger, kLingerMilliseconds); }

}  // namespace nashnet
