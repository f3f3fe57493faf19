#include "coordinator/topology_timeline.hpp"

#include <algorithm>
#include <limits>

namespace nashnet {

Round TopologyTimeline::cycle_start(Round round) const {
  const std::optional<Round>& period = scenario_.schedule.repeat_every;
  return period ? round - round % *period : 0;
}

const Digraph& TopologyTimeline::graph_at(Round round) const {
  const Round cycle = cycle_start(round);
  const Digraph* graph = &scenario_.graph;
  Round since = cycle;
  const auto consider = [&](Round from, const Digraph& candidate) {
    if (from > round || from < since) return;
    since = from;
    graph = &candidate;
  };
  for (const Swap& swap : scenario_.schedule.swaps) consider(cycle + swap.round, swap.graph);
  for (const Swap& swap : injected_) consider(swap.round, swap.graph);
  return *graph;
}

std::optional<Round> TopologyTimeline::next_swap_after(Round round) const {
  const Round cycle = cycle_start(round);
  std::optional<Round> next;
  const auto consider = [&](Round at) {
    if (at > round) next = std::min(at, next.value_or(at));
  };
  if (scenario_.schedule.repeat_every) consider(cycle + *scenario_.schedule.repeat_every);
  for (const Swap& swap : scenario_.schedule.swaps) consider(cycle + swap.round);
  for (const Swap& swap : injected_) consider(swap.round);
  return next;
}

Round TopologyTimeline::last_one_off(Round round) const {
  Round last = 0;
  const auto consider = [&](const Swap& swap) {
    if (swap.round <= round) last = std::max(last, swap.round);
  };
  if (!scenario_.schedule.repeat_every) std::ranges::for_each(scenario_.schedule.swaps, consider);
  std::ranges::for_each(injected_, consider);
  return last;
}

bool TopologyTimeline::has_one_off_after(Round round) const {
  return last_one_off(std::numeric_limits<Round>::max()) > round;
}

}  // namespace nashnet
