#include "transport/tcp_listener.hpp"

#include <poll.h>
#include <sys/eventfd.h>

#include <array>

#include "transport/address.hpp"
#include "transport/tcp.hpp"

namespace nashnet {
namespace {

/// By ZeroMQ's RFC 26, a CURVE server has sent this much only once it has admitted its peer: the
/// greeting, WELCOME, and READY, which is longer than the ERROR that would take its place.
constexpr std::uint64_t kSentToAdmitted = 64 + 170 + 32;
/// An honest client needs under 600 bytes.
constexpr std::uint64_t kLargestHandshake = 4096;
constexpr std::size_t kSpareHandshakes = 256;
constexpr int kHandshakePollMilliseconds = 2;

bool is_in_handshake(const TcpCounters& counters) {
  return counters.acknowledged < kSentToAdmitted;
}

}  // namespace

TcpListener::TcpListener(zmq::context_t& context, zmq::socket_t& socket,
                         const std::string& endpoint, const std::optional<KeyPair>& key,
                         std::size_t expected)
    : monitor_(context, socket),
      endpoint_(listen(socket, endpoint, key)),
      port_(parse_address(endpoint_, "listen").port),
      has_key_(key.has_value()),
      max_handshakes_(expected + kSpareHandshakes),
      stop_(::eventfd(0, EFD_CLOEXEC)),
      thread_(&TcpListener::watch, this) {}

TcpListener::~TcpListener() {
  ::eventfd_write(stop_.get(), 1);
  thread_.join();
}

std::uint64_t TcpListener::bytes_received() const {
  const std::scoped_lock lock(mutex_);
  std::uint64_t total = 0;
  for (const int each : admitted_) total += tcp_counters(each).value_or(TcpCounters{}).received;
  return total;
}

void TcpListener::watch() {
  std::array<pollfd, 2> watched{{{stop_.get(), POLLIN}, {monitor_.descriptor(), POLLIN}}};
  while (watched[0].revents == 0) {
    // A bound on the events, so that a stream of connections cannot put the limits off.
    std::size_t left = kSpareHandshakes;
    for (std::optional<SocketEvent> event; left > 0 && (event = monitor_.next()); --left) {
      handle(*event);
    }
    limit_handshakes();
    const int longest = handshakes_.empty() ? -1 : kHandshakePollMilliseconds;
    ::poll(watched.data(), watched.size(), left == 0 ? 0 : longest);
  }
}

void TcpListener::handle(const SocketEvent& event) {
  const std::scoped_lock lock(mutex_);
  switch (event.kind) {
    case SocketEvent::Kind::kOpened:
      if (has_key_) {
        handshakes_.push_back(event.descriptor);
      } else {
        admitted_.insert(event.descriptor);
      }
      break;
    case SocketEvent::Kind::kClosed:
      std::erase(handshakes_, event.descriptor);
      admitted_.erase(event.descriptor);
      break;
    case SocketEvent::Kind::kRejected:
      has_rejected_ = true;
      [[fallthrough]];
    case SocketEvent::Kind::kHungUp:
      ++failures_;
  }
}

void TcpListener::limit_handshakes() {
  const std::scoped_lock lock(mutex_);
  std::erase_if(handshakes_, [this](int descriptor) {
    const std::optional<TcpCounters> counters = tcp_counters(descriptor);
    if (!counters || !is_in_handshake(*counters)) {
      admitted_.insert(descriptor);
      return true;
    }
    if (counters->received <= kLargestHandshake) return false;
    cut_off(descriptor, port_, is_in_handshake);
    return true;
  });
  // An agent that is cut off here connects again, and has lost no message.
  while (handshakes_.size() > max_handshakes_) {
    cut_off(handshakes_.front(), port_, is_in_handshake);
    handshakes_.erase(handshakes_.begin());
  }
}

}  // namespace nashnet
