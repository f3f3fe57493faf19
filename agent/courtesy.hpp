#pragma once

#include <concepts>

#include "agent/placement.hpp"
#include "proto/clock.hpp"

namespace nashnet {

/// Among agents on one machine, the awaited message is usually one short turn of a neighbour away.
/// Handing over the core is then cheaper than to sleep and be woken, and so is taking turns in a
/// `Placement`. Beside a busy program both do harm. So they are given up, for ever longer, whenever
/// the core is slow to come back.
class Courtesy {
 public:
  Courtesy(PlayerIndex self, std::size_t players);

  /// False if it is time to sleep instead.
  bool give_way_until(std::predicate auto is_served) {
    for (int turn = 0; turn < turns_before_sleep_ && !is_paused(); ++turn) {
      if (is_served()) return true;
      give_way();
    }
    return false;
  }

 private:
  [[nodiscard]] bool is_paused() const {
    return !is_active_ && stopwatch_.elapsed() < changed_ + pause_;
  }
  void give_way();
  void set_active(bool is_active, Seconds now);

  Placement placement_;
  int turns_before_sleep_;
  Seconds slow_return_;
  Stopwatch stopwatch_;
  bool is_active_ = false;
  Seconds changed_{0};
  Seconds pause_{0};
};

}  // namespace nashnet
