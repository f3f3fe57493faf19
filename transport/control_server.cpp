#include "transport/control_server.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <utility>

#include "core/error.hpp"
#include "transport/address.hpp"

namespace nashnet {
namespace {

constexpr int kMessagesAtOnce = 256;
constexpr int kQueuedPerAgent = 64;

void require_descriptors(std::size_t players) {
  const rlim_t needed = players + 64;
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= needed) return;
  throw InputError(
      fmt::format("{} players need {} open files, and the limit is {}; raise `ulimit -n`, or "
                  "set runtime.engine to inline",
                  players, needed, files.rlim_cur));
}

}  // namespace

ControlServer::ControlServer(const std::string& endpoint, const std::optional<KeyPair>& key,
                             std::size_t players, Logger& log)
    : log_(log), socket_(make_socket(context_, zmq::socket_type::router)) {
  require_descriptors(players);
  if (key) authenticator_.emplace(context_).allow_only({key->public_key});
  if (!endpoint.starts_with(kIpcScheme)) monitor_.emplace(context_, socket_);
  socket_.set(zmq::sockopt::rcvhwm, kQueuedPerAgent);
  endpoint_ = listen(socket_, endpoint, key);
}

bool ControlServer::serve(const std::function<void(const Route&, std::string_view)>& deliver) {
  if (authenticator_) authenticator_->serve();
  zmq::message_t route;
  zmq::message_t frame;
  int served = 0;
  for (; served < kMessagesAtOnce && receive(socket_, route) && receive(socket_, frame); ++served) {
    if (!frame.more()) {
      deliver(route.to_string(), frame.to_string_view());
      continue;
    }
    ++malformed_;
    while (frame.more() && receive(socket_, frame)) continue;
  }
  return served > 0;
}

void ControlServer::send(const Route& route, std::string_view bytes) {
  // If the agent is gone or far behind, this drops the message, and the executor notices a stall.
  if (nashnet::send(socket_, route, zmq::send_flags::sndmore)) nashnet::send(socket_, bytes);
}

std::uint64_t ControlServer::take_rejections() {
  const std::uint64_t failed_handshakes = monitor_ ? monitor_->take_failures() : 0;
  if (failed_handshakes > 0 && !std::exchange(has_warned_, true)) {
    log_.warn("rejected a client that has the wrong key or is no agent; more are only counted");
  }
  return failed_handshakes + std::exchange(malformed_, 0);
}

std::vector<int> ControlServer::descriptors() {
  std::vector<int> descriptors{descriptor_of(socket_)};
  if (authenticator_) descriptors.push_back(descriptor_of(authenticator_->socket()));
  return descriptors;
}

}  // namespace nashnet
