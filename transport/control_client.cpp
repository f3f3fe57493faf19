#include "transport/control_client.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/error.hpp"
#include "proto/convert.hpp"

namespace nashnet {
namespace {

/// One failure may be a coordinator that was just stopping.
constexpr std::uint64_t kMaxHandshakeFailures = 3;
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
  }
  reconnect();
}

void ControlClient::reconnect() {
  if (monitor_) failed_handshakes_ += monitor_->take_failures();
  monitor_.reset();
  socket_ = make_socket(context_, zmq::socket_type::dealer);
  if (tcp_) {
    ip_ = resolve(tcp_->host);
    if (!ip_) return;
    if (!was_answered_) monitor_.emplace(context_, socket_);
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
    was_answered_ = true;
    monitor_.reset();
    return message;
  }
  check_handshakes();
  return std::nullopt;
}

void ControlClient::check_handshakes() {
  if (!monitor_) return;
  failed_handshakes_ += monitor_->take_failures();
  if (failed_handshakes_ < kMaxHandshakeFailures) return;
  throw InputError(fmt::format(
      "the coordinator at {} closes the connection in the handshake: {}; pass both the same --key "
      "FILE",
      address_,
      key_ ? "this is the wrong key, or it has none" : "it wants a key, and none was given"));
}

void ControlClient::linger() { socket_.set(zmq::sockopt::linger, kLingerMilliseconds); }

}  // namespace nashnet
