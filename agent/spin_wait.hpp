#pragma once

#include <concepts>

#include "agent/cpu_affinity.hpp"
#include "transport/clock.hpp"

namespace nashnet {

/// Among agents on one machine, the awaited message usually comes within microseconds. Yielding the
/// core a few times is then cheaper than sleeping and being woken, and `CpuAffinity` saves wake-ups
/// across cores. Beside a busy program both do harm, so a slow yield suspends them, with
/// exponential back-off.
class SpinWait {
 public:
  SpinWait(PlayerIndex self, std::size_t players);

  /// False if it is time to sleep instead.
  bool spin_until(std::predicate auto is_done) {
    for (int spin = 0; spin < max_spins_ && !is_paused(); ++spin) {
      if (is_done()) return true;
      yield();
    }
    return false;
  }

 private:
  [[nodiscard]] bool is_paused() const {
    return !is_active_ && stopwatch_.elapsed() < changed_ + pause_;
  }
  void yield();
  void set_active(bool is_active, Seconds now);

  CpuAffinity affinity_;
  int max_spins_;
  Seconds slow_yield_;
  Stopwatch stopwatch_;
  bool is_active_ = false;
  Seconds changed_{0};
  Seconds pause_{0};
};

}  // namespace nashnet
