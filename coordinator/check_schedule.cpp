#include "coordinator/check_schedule.hpp"

#include <algorithm>

namespace nashnet {
namespace {

/// Checks lie this fraction of the rounds so far apart, so a run overshoots by at most 4%.
constexpr Round kCheckFraction = 24;
constexpr Round kLongestInterval = 1024;
/// Players may run this many checks ahead, or this many rounds if that is further.
constexpr int kChecksAhead = 2;
constexpr Round kRoundsAhead = 16;

}  // namespace

CheckSchedule::CheckSchedule(const TopologyTimeline& timeline, Round last_round, Round interval)
    : timeline_(timeline),
      last_round_(last_round),
      interval_(std::clamp(interval, Round{1}, kLongestInterval)) {}

Round CheckSchedule::following(Round check) const {
  if (check < 0) return 0;
  const Round age = check - timeline_.last_one_off(check);
  const Round next = check + std::clamp(age / kCheckFraction, interval_, kLongestInterval);
  const Round swap = timeline_.next_swap_after(check).value_or(next);
  return std::min({next, swap, std::max(last_round_, check + 1)});
}

Round CheckSchedule::horizon(Round check, Round limit) const {
  limit = std::min({limit, last_round_, timeline_.next_swap_after(check).value_or(limit)});
  Round horizon = check;
  for (int checks = 0; horizon < limit && (checks < kChecksAhead || horizon < check + kRoundsAhead);
       ++checks) {
    horizon = following(horizon);
  }
  return horizon;
}

}  // namespace nashnet
