#include "agent/courtesy.hpp"

#include <sched.h>

#include <filesystem>
#include <string>

namespace nashnet {
namespace {

/// Longer than the turns of a few agents, and shorter than a busy program's time slice.
constexpr Seconds kSlowReturn{0.002};
/// A slow return after this long is taken for chance, and the pauses start over.
constexpr Seconds kGoodSpell{0.03};
constexpr Seconds kShortestPause{0.004};
constexpr Seconds kLongestPause{30};
constexpr int kPauseGrowth = 4;

/// A thread that its user has given some third policy keeps that.
void change_policy(int from, int to) {
  constexpr sched_param kNoPriority{};
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/task", ignored)) {
    const pid_t thread = std::stoi(entry.path().filename());
    if (::sched_getscheduler(thread) == from) ::sched_setscheduler(thread, to, &kNoPriority);
  }
}

}  // namespace

void Courtesy::give_way() {
  const Seconds before = stopwatch_.elapsed();
  if (!is_active_) set_active(true, before);

  ::sched_yield();
  const Seconds after = stopwatch_.elapsed();
  if (after - before > kSlowReturn) {
    const bool was_chance = before - changed_ > kGoodSpell;
    pause_ =
        std::clamp(was_chance ? Seconds{0} : kPauseGrowth * pause_, kShortestPause, kLongestPause);
    set_active(false, after);
  }
}

void Courtesy::set_active(bool is_active, Seconds now) {
  is_active_ = is_active;
  changed_ = now;
  is_active ? change_policy(SCHED_OTHER, SCHED_BATCH) : change_policy(SCHED_BATCH, SCHED_OTHER);
}

}  // namespace nashnet
