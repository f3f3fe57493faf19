#include "transport/key_check.hpp"

#include <utility>

namespace nashnet {
namespace {

/// One failure may be from before the server came, or of one that was just stopping.
constexpr std::uint64_t kFailuresPerProbe = 2;
/// A probe on a slow path is given as long as this many handshakes take.
constexpr std::uint64_t kFailuresPerLostProbe = 4;
constexpr std::string_view kGreetingStart = "\xff";

}  // namespace

bool KeyCheck::is_rejected(const std::string& endpoint) {
  if (probe_ && has_greeting()) {
    probe_.close();
    failures_ = 0;
    finds_no_server_ = false;
    return std::exchange(was_greeted_, true);
  }
  if (failures_ < (probe_ ? kFailuresPerLostProbe : kFailuresPerProbe)) return false;
  if (probe_) {
    was_greeted_ = false;
    finds_no_server_ = true;
  }
  start_probe(endpoint);
  return false;
}

void KeyCheck::start_probe(const std::string& endpoint) {
  failures_ = 0;
  probe_ = make_socket(context_, zmq::socket_type::stream);
  probe_.set(zmq::sockopt::reconnect_ivl, -1);
  probe_.set(zmq::sockopt::rcvhwm, 4);
  connect_to(probe_, endpoint, std::nullopt, "");
}

bool KeyCheck::has_greeting() {
  zmq::message_t route;
  zmq::message_t bytes;
  while (receive(probe_, route) && receive(probe_, bytes)) {
    if (!bytes.empty()) return bytes.to_string_view().starts_with(kGreetingStart);
  }
  return false;
}

}  // namespace nashnet
