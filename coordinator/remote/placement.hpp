#pragma once

#include <span>
#include <vector>

#include "core/scenario.hpp"

namespace nashnet {

/// Which players may share an agent. The public ones stand in one order, in which neighbours are
/// close, and an agent plays a run of that order. It depends on the scenario alone, so an agent can
/// name its players to a restarted coordinator by the first and their number.
class Placement {
 public:
  explicit Placement(const Scenario& scenario);

  [[nodiscard]] std::span<const PlayerIndex> order() const { return order_; }
  /// Up to `count` players from `first` on. A private player is alone.
  [[nodiscard]] std::vector<PlayerIndex> run_from(PlayerIndex first, std::size_t count) const;
  /// What an agent plays that has not said how many.
  [[nodiscard]] std::size_t default_count() const;

  /// The processes that share the public players, when they are started here.
  [[nodiscard]] std::size_t workers() const { return workers_; }
  [[nodiscard]] std::span<const PlayerIndex> players_of(std::size_t worker) const;
  [[nodiscard]] std::size_t worker_of(PlayerIndex player) const;

 private:
  std::vector<PlayerIndex> order_;
  std::vector<std::size_t> positions_;  ///< In the order; beyond it for a private player.
  std::size_t workers_ = 0;
};

/// About how many agents there will be, for sizing limits.
std::size_t expected_agents(const Scenario& scenario);

}  // namespace nashnet
