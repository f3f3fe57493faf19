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

/// Counts only the time in which its owner was listening. A process that was stopped or busy must
/// not take its own absence for the silence of others.
class ListeningClock {
 public:
  /// The owner calls this at least every `longest_gap` unless it is held up.
  Seconds tick(Seconds longest_gap) {
    const Seconds real = stopwatch_.elapsed();
    listened_ += std::min(real - last_, longest_gap);
    last_ = real;
    return listened_;
  }

 private:
  Stopwatch stopwatch_;
  Seconds last_{0};
  Seconds listened_{0};
};

/// How often an agent shows that it lives. In a crowd, heartbeats would outweigh the states.
inline Seconds heartbeat_interval(Seconds timeout, std::size_t players) {
  const Seconds usual = std::clamp(timeout / 10, Seconds{0.005}, Seconds{1});
  return std::max(usual, std::min(Seconds{0.003} * static_cast<double>(players), timeout / 3));
}

/// A silence this long is worth trying to mend, though it is not yet a death.
inline Seconds suspicious_silence(Seconds timeout, Seconds heartbeat) {
  return std::max(timeout / 4, 2.5 * heartbeat);
}

}  // namespace nashnet
