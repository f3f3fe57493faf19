#pragma once

#include "coordinator/topology_timeline.hpp"

namespace nashnet {

/// The rounds at which the players are checked. They depend on no clock.
class CheckSchedule {
 public:
  /// `timeline` outlives the schedule. Checks lie at least `interval` apart, swaps aside.
  CheckSchedule(const TopologyTimeline& timeline, Round last_round, Round interval);

  [[nodiscard]] Round last_round() const { return last_round_; }
  /// The one after the check at round `check`; the first follows -1.
  [[nodiscard]] Round following(Round check) const;
  /// The check up to which players may run ahead of the one at `check`: none beyond `limit`.
  [[nodiscard]] Round horizon(Round check, Round limit) const;

 private:
  const TopologyTimeline& timeline_;
  Round last_round_;
  Round interval_;
};

}  // namespace nashnet
