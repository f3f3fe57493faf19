#pragma once

#include "proto/clock.hpp"

namespace nashnet {

/// Among a few agents on one machine, the awaited message is usually one short turn of a neighbour
/// away. Handing over the core is then cheaper than to sleep and be woken, and so is letting each
/// thread finish its turn. Beside a busy program, or in a crowd, both do harm. So they are given
/// up, for ever longer, whenever the core is slow to come back.
///
/// It sets the scheduling policy of every thread, and so suits only a process of our own.
class Courtesy {
 public:
  [[nodiscard]] bool is_paused() const {
    return !is_active_ && stopwatch_.elapsed() < changed_ + pause_;
  }
  void give_way();

 private:
  void set_active(bool is_active, Seconds now);

  Stopwatch stopwatch_;
  bool is_active_ = false;
  Seconds changed_{0};
  Seconds pause_{0};
};

}  // namespace nashnet
