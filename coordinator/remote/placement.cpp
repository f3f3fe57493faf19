#include "coordinator/remote/placement.hpp"

#include <algorithm>

#include "core/game/limits.hpp"
#include "core/graph/partition.hpp"

namespace nashnet {

Placement::Placement(const Scenario& scenario)
    : positions_(scenario.graph.size(), scenario.graph.size()) {
  for (PlayerIndex player = 0; player < scenario.graph.size(); ++player) {
    if (scenario.game.costs[player].program) order_.push_back(player);
  }
  workers_ = std::min(scenario.runtime.workers.value_or(order_.size()), order_.size());
  order_ = partition_order(scenario.graph, order_, workers_);
  for (std::size_t k = 0; k < order_.size(); ++k) positions_[order_[k]] = k;
}

std::vector<PlayerIndex> Placement::run_from(PlayerIndex first, std::size_t count) const {
  if (positions_[first] >= order_.size()) return {first};
  const auto rest = order().subspan(positions_[first]);
  const auto run = rest.first(std::min(count, rest.size()));
  return {run.begin(), run.end()};
}

std::size_t Placement::default_count() const {
  return workers_ == 0 ? 1 : (order_.size() + workers_ - 1) / workers_;
}

std::span<const PlayerIndex> Placement::players_of(std::size_t worker) const {
  const std::size_t start = part_start(worker, workers_, order_.size());
  return order().subspan(start, part_start(worker + 1, workers_, order_.size()) - start);
}

std::size_t Placement::worker_of(PlayerIndex player) const {
  if (positions_[player] >= order_.size()) return 0;
  return ((positions_[player] + 1) * workers_ - 1) / order_.size();
}

std::size_t expected_agents(const Scenario& scenario) {
  const auto apart = std::ranges::count_if(scenario.game.costs,
                                           [](const PlayerCost& cost) { return !cost.program; });
  const std::size_t workers = scenario.runtime.workers.value_or(kMaxPlayers);
  return std::min(scenario.graph.size(), workers + static_cast<std::size_t>(apart));
}

}  // namespace nashnet
