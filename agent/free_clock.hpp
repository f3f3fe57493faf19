#pragma once

#include <algorithm>
#include <optional>

#include "core/types.hpp"

namespace nashnet {

/// Says when an agent that waits for nobody takes its next step: as soon as every in-neighbour has
/// said something new, or else after a short pause, but never faster than its pace. Stepping with
/// no pause on old news would only take the processor from those who could send some.
class FreeClock {
 public:
  /// `pace` is in steps a second. More `agents` are given longer, as they may share a processor.
  FreeClock(std::optional<double> pace, std::size_t agents)
      : period_(pace ? 1 / *pace : 0),
        pause_(std::max(kShortestPause, kPausePerAgent * static_cast<double>(agents))) {}

  [[nodiscard]] Seconds next_step(bool has_all_news) const {
    return has_all_news ? due_ : std::max(due_, last_step_ + pause_);
  }
  void count_step(Seconds now) {
    last_step_ = now;
    due_ = std::max(due_, now - kShortestPause) + period_;
  }

 private:
  static constexpr Seconds kShortestPause{0.005};
  static constexpr Seconds kPausePerAgent{0.0002};

  Seconds period_;
  Seconds pause_;
  Seconds last_step_{0};
  Seconds due_{0};
};

}  // namespace nashnet
