#pragma once

#include <deque>
#include <optional>

#include "core/scenario.hpp"

namespace nashnet {

/// Which graph is in force at which round: the scenario's, its scheduled swaps, and injected ones.
class TopologyTimeline {
 public:
  explicit TopologyTimeline(const Scenario& scenario) : scenario_(scenario) {}

  /// It wins over an earlier swap at the same round.
  void inject(Swap swap) { injected_.push_back(std::move(swap)); }
  [[nodiscard]] const std::deque<Swap>& injected() const { return injected_; }

  /// The graph that the players use in the rounds that follow `round`.
  [[nodiscard]] const Digraph& graph_at(Round round) const;
  [[nodiscard]] std::optional<Round> next_swap_after(Round round) const;
  /// The last round, up to `round`, with a swap that is no part of a cycle; 0 if there is none.
  [[nodiscard]] Round last_one_off(Round round) const;
  [[nodiscard]] bool has_one_off_after(Round round) const;

 private:
  [[nodiscard]] Round cycle_start(Round round) const;

  const Scenario& scenario_;
  std::deque<Swap> injected_;
};

}  // namespace nashnet
