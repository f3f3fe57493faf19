#include "transport/authentication.hpp"

#include <array>
#include <utility>
#include <vector>

namespace nashnet {
namespace {

/// The frames of a request, from ZeroMQ's RFC 27.
constexpr std::size_t kRequestId = 1;
constexpr std::size_t kCredentials = 6;
constexpr std::size_t kKeyBytes = 32;

std::vector<zmq::message_t> receive_all_frames(zmq::socket_t& socket) {
  std::vector<zmq::message_t> frames;
  zmq::message_t frame;
  while ((frames.empty() || frames.back().more()) && receive(socket, frame)) {
    frames.push_back(std::exchange(frame, zmq::message_t()));
  }
  return frames;
}

std::string key_of(const std::vector<zmq::message_t>& request) {
  if (request.size() <= kCredentials || request[kCredentials].size() != kKeyBytes) return {};
  std::array<char, kKeyBytes * 5 / 4 + 1> text{};
  return zmq_z85_encode(text.data(), request[kCredentials].data<std::uint8_t>(), kKeyBytes);
}

}  // namespace

ZapAuthenticator::ZapAuthenticator(zmq::context_t& context)
    : socket_(make_socket(context, zmq::socket_type::rep)) {
  socket_.bind("inproc://zeromq.zap.01");
}

void ZapAuthenticator::allow_only(std::set<std::string> public_keys) {
  const std::scoped_lock lock(mutex_);
  allowed_ = std::move(public_keys);
}

std::uint64_t ZapAuthenticator::serve() {
  std::uint64_t refused = 0;
  for (auto request = receive_all_frames(socket_); request.size() > kRequestId;
       request = receive_all_frames(socket_)) {
    const std::string key = key_of(request);
    const std::scoped_lock lock(mutex_);
    const bool is_allowed = !key.empty() && allowed_.contains(key);
    refused += is_allowed ? 0 : 1;
    // Version, request, status, its text, and the User-Id that `authenticated_key` reads back.
    for (const std::string_view frame : std::array<std::string_view, 5>{
             "1.0", request[kRequestId].to_string_view(), is_allowed ? "200" : "400", "", key}) {
      send(socket_, frame, zmq::send_flags::sndmore);
    }
    send(socket_, "");
  }
  return refused;
}

}  // namespace nashnet
