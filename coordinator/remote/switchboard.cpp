#include "coordinator/remote/switchboard.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <utility>

#include "core/error.hpp"
#include "proto/address.hpp"

namespace nashnet {
namespace {

constexpr int kMessagesAtOnce = 256;
constexpr int kQueuedPerAgent = 64;

void require_descriptors(std::size_t players) {
  const rlim_t needed = players + 64;
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= needed) return;
  throw InputError(
      fmt::format("{} players need {} open files, and the hard limit is {}; raise `ulimit -Hn`, or "
                  "set runtime.engine to inline",
                  players, needed, files.rlim_max));
}

}  // namespace

Switchboard::Switchboard(const std::string& endpoint, const std::optional<KeyPair>& key,
                         std::size_t players)
    : socket_(make_socket(context_, zmq::socket_type::router)) {
  require_descriptors(players);
  if (key) gate_.emplace(context_).admit_only({key->public_key});
  if (!endpoint.starts_with(kIpcScheme)) watch_.emplace(context_, socket_);
  socket_.set(zmq::sockopt::rcvhwm, kQueuedPerAgent);
  endpoint_ = listen(socket_, endpoint, key);
}

bool Switchboard::serve(const std::function<void(const Route&, std::string_view)>& deliver) {
  if (gate_) gate_->serve();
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

void Switchboard::send(const Route& route, std::string_view bytes) {
  // If the agent is gone or far behind, this drops the message, and the team notices a stall.
  if (nashnet::send(socket_, route, zmq::send_flags::sndmore)) nashnet::send(socket_, bytes);
}

std::uint64_t Switchboard::take_rejections() {
  const std::uint64_t strangers = watch_ ? watch_->take_failures() : 0;
  if (strangers > 0 && !std::exchange(has_warned_, true)) {
    spdlog::warn(
        "turned away a caller that has the wrong key or is no agent; more are only counted");
  }
  return strangers + std::exchange(malformed_, 0);
}

std::vector<int> Switchboard::descriptors() {
  std::vector<int> descriptors{descriptor_of(socket_)};
  if (gate_) descriptors.push_back(descriptor_of(gate_->socket()));
  return descriptors;
}

}  // namespace nashnet
