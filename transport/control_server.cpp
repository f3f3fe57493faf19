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
constexpr std::size_t kLargestBacklog = std::size_t{64} << 20U;
constexpr std::size_t kBacklogBytesPerMessage = 128;

void require_descriptors(std::size_t players) {
  const rlim_t needed = players + 64;
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= needed) return;
  throw InputError(
      fmt::format("{} players need {} open files, and the limit is {}; raise `ulimit -n`, or "
                  "set runtime.workers",
                  players, needed, files.rlim_cur));
}

}  // namespace

ControlServer::ControlServer(const std::string& endpoint, const std::optional<KeyPair>& key,
                             std::size_t players, Logger& log)
    : log_(log), socket_(make_socket(context_, zmq::socket_type::router)) {
  require_descriptors(players);
  descriptors_.push_back(descriptor_of(socket_));
  if (key) {
    authenticator_.emplace(context_).allow_only({key->public_key});
    descriptors_.push_back(descriptor_of(authenticator_->socket()));
  }
  socket_.set(zmq::sockopt::rcvhwm, kQueuedPerAgent);
  endpoint_ = endpoint.starts_with(kIpcScheme)
                  ? listen(socket_, endpoint, key)
                  : listener_.emplace(context_, socket_, endpoint, key, players).endpoint();
}

ControlServer::~ControlServer() {
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    is_stopping_ = true;
  }
  stop_.notify_one();
  thread_.join();
}

void ControlServer::keep_alive(std::string answer, Seconds heartbeat) {
  thread_ = std::thread([this, answer = std::move(answer), heartbeat] {
    std::set<Route> unanswered;
    std::unique_lock lock(mutex_);
    while (!stop_.wait_for(lock, heartbeat / 4, [this] { return is_stopping_; })) {
      if (std::exchange(was_served_, false))
        unanswered.clear();
      else
        unanswered.merge(fill_backlog());
      for (const Route& route : find_transfers()) {
        unanswered.insert(route);
        transfers_.insert(route);
      }
      for (const Route& route : unanswered) write_socket(route, answer);
      // With a full backlog, nobody's next heartbeat can be read.
      if (backlog_bytes_ < kLargestBacklog) unanswered.clear();
    }
  });
}

bool ControlServer::serve(const std::function<void(const Route&, std::string_view)>& deliver) {
  int served = 0;
  for (std::optional<Incoming> message; served < kMessagesAtOnce && (message = next_message());
       ++served) {
    deliver(message->route, message->frame.to_string_view());
  }
  if (!authenticator_) return served > 0;
  const std::scoped_lock lock(mutex_);
  authenticator_->serve();
  return served > 0;
}

std::optional<ControlServer::Incoming> ControlServer::next_message() {
  const std::scoped_lock lock(mutex_);
  was_served_ = true;
  if (backlog_.empty()) return read_socket();
  Incoming message = std::move(backlog_.front());
  backlog_.pop_front();
  backlog_bytes_ -= message.frame.size() + kBacklogBytesPerMessage;
  return message;
}

std::optional<ControlServer::Incoming> ControlServer::read_socket() {
  zmq::message_t route;
  zmq::message_t frame;
  for (int tries = 0; tries < kMessagesAtOnce; ++tries) {
    if (!receive(socket_, route) || !receive(socket_, frame)) break;
    if (frame.more()) {
      ++malformed_;
      while (frame.more() && receive(socket_, frame)) continue;
      continue;
    }
    if (listener_) {
      Connection& connection = connections_[zmq_msg_get(frame.handle(), ZMQ_SRCFD)];
      connection.route = route.to_string_view();
      connection.transfer.note_message();
    }
    return Incoming{route.to_string(), std::move(frame)};
  }
  return std::nullopt;
}

std::set<Route> ControlServer::fill_backlog() {
  if (authenticator_) authenticator_->serve();
  std::set<Route> senders;
  while (backlog_bytes_ < kLargestBacklog) {
    std::optional<Incoming> message = read_socket();
    if (!message) break;
    senders.insert(message->route);
    backlog_bytes_ += message->frame.size() + kBacklogBytesPerMessage;
    backlog_.push_back(*std::move(message));
  }
  if (backlog_bytes_ >= kLargestBacklog) {
    for (const auto& [descriptor, connection] : connections_) senders.insert(connection.route);
  }
  return senders;
}

std::set<Route> ControlServer::find_transfers() {
  std::set<Route> senders;
  for (auto each = connections_.begin(); each != connections_.end();) {
    auto& [descriptor, connection] = *each;
    const std::optional<TcpCounters> counters = tcp_counters(descriptor);
    if (counters && connection.transfer.is_under_way(counters->received)) {
      senders.insert(connection.route);
    }
    each = counters ? std::next(each) : connections_.erase(each);
  }
  return senders;
}

void ControlServer::send(const Route& route, std::string_view bytes) {
  const std::scoped_lock lock(mutex_);
  write_socket(route, bytes);
}

void ControlServer::write_socket(const Route& route, std::string_view bytes) {
  // If the agent is gone or far behind, this drops the message, and the executor notices a stall.
  if (nashnet::send(socket_, route, zmq::send_flags::sndmore)) nashnet::send(socket_, bytes);
}

std::set<Route> ControlServer::take_transfers() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(transfers_, {});
}

std::uint64_t ControlServer::take_rejections() {
  if (listener_ && listener_->has_rejected() && !std::exchange(has_warned_, true)) {
    log_.warn("rejected a client that has the wrong key or is no agent; more are only counted");
  }
  const std::scoped_lock lock(mutex_);
  return (listener_ ? listener_->take_failures() : 0) + std::exchange(malformed_, 0);
}

}  // namespace nashnet
