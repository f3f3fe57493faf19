#pragma once

#include <algorithm>
#include <chrono>

#include "core/types.hpp"

namespace nashnet {

class Stopwatch {
 public:
  [[nodiscard]] Seconds elapsed() const { return std::chrono::steady_clock::now() - start_; }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Counts only the time in which its owner was running its loop, so that a process that was stopped
/// or busy does not time out its peers.
class ActiveTimeClock {
 public:
  /// The owner calls this at least every `longest_gap` unless it is held up.
  Seconds tick(Seconds longest_gap) {
    const Seconds real = stopwatch_.elapsed();
    active_ += std::min(real - last_, longest_gap);
    last_ = real;
    return active_;
  }

 private:
  Stopwatch stopwatch_;
  Seconds last_{0};
  Seconds active_{0};
};

/// Longer with many players, whose heartbeats would otherwise outnumber the states.
inline Seconds heartbeat_interval(Seconds timeout, std::size_t players) {
  const Seconds usual = std::clamp(timeout / 10, Seconds{0.005}, Seconds{1});
  return std::max(usual, std::min(Seconds{0.003} * static_cast<double>(players), timeout / 3));
}

/// After this long without a message, reconnect or restore; the peer has not timed out yet.
inline Seconds retry_threshold(Seconds timeout, Seconds heartbeat) {
  return std::max(timeout / 4, 2.5 * heartbeat);
}

}  // namespace nashnet
