#include "agent/spin_wait.hpp"

#include <sched.h>

namespace nashnet {
namespace {

/// A core that falls idle is slow to wake. But on a scarce one, spinning takes time from agents
/// that could play.
constexpr int kSpinsOnSpareCores = 40;
constexpr int kSpinsOnScarceCores = 2;
/// Longer than the time that a few agents need, and shorter than a busy program's time slice.
constexpr Seconds kSlowYield{0.002};
constexpr Seconds kSlowYieldPerAgent{0.0005};
/// A slow yield after this many times that long without one is an outlier, and resets the back-off.
constexpr int kOutlierSpacing = 15;
constexpr int kShortestPause = 2;
constexpr Seconds kLongestPause{30};
constexpr int kPauseGrowth = 4;

}  // namespace

SpinWait::SpinWait(PlayerIndex self, std::size_t players)
    : affinity_(self, players),
      max_spins_(affinity_.are_cores_scarce() ? kSpinsOnScarceCores : kSpinsOnSpareCores),
      slow_yield_(std::max(kSlowYield, kSlowYieldPerAgent * affinity_.agents_per_core())) {}

void SpinWait::yield() {
  const Seconds before = stopwatch_.elapsed();
  if (!is_active_) set_active(true, before);

  ::sched_yield();
  const Seconds after = stopwatch_.elapsed();
  if (after - before <= slow_yield_) return;
  const bool is_outlier = before - changed_ > kOutlierSpacing * slow_yield_;
  const Seconds longer = is_outlier ? Seconds{0} : kPauseGrowth * pause_;
  pause_ = std::min(std::max(longer, kShortestPause * slow_yield_), kLongestPause);
  set_active(false, after);
}

void SpinWait::set_active(bool is_active, Seconds now) {
  is_active_ = is_active;
  changed_ = now;
  is_active ? affinity_.apply() : affinity_.release();
}

}  // namespace nashnet
