#include "agent/courtesy.hpp"

#include <sched.h>

namespace nashnet {
namespace {

/// A core that falls idle is slow to wake. But on a scarce one, those who keep asking take the time
/// of those who could play.
constexpr int kTurnsOnASpareCore = 40;
constexpr int kTurnsOnAScarceCore = 2;
/// Longer than the turns of a few agents, and shorter than a busy program's time slice.
constexpr Seconds kSlowReturn{0.002};
constexpr Seconds kSlowTurn{0.0005};
/// After this many times a slow return's length, one is taken for chance, and pauses start over.
constexpr int kGoodSpell = 15;
constexpr int kShortestPause = 2;
constexpr Seconds kLongestPause{30};
constexpr int kPauseGrowth = 4;

}  // namespace

Courtesy::Courtesy(PlayerIndex self, std::size_t players)
    : placement_(self, players),
      turns_before_sleep_(placement_.are_cores_scarce() ? kTurnsOnAScarceCore : kTurnsOnASpareCore),
      slow_return_(std::max(kSlowReturn, kSlowTurn * placement_.agents_per_core())) {}

void Courtesy::give_way() {
  const Seconds before = stopwatch_.elapsed();
  if (!is_active_) set_active(true, before);

  ::sched_yield();
  const Seconds after = stopwatch_.elapsed();
  if (after - before <= slow_return_) return;
  const bool was_chance = before - changed_ > kGoodSpell * slow_return_;
  const Seconds longer = was_chance ? Seconds{0} : kPauseGrowth * pause_;
  pause_ = std::min(std::max(longer, kShortestPause * slow_return_), kLongestPause);
  set_active(false, after);
}

void Courtesy::set_active(bool is_active, Seconds now) {
  is_active_ = is_active;
  changed_ = now;
  is_active ? placement_.take() : placement_.release();
}

}  // namespace nashnet
