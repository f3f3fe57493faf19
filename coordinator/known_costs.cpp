#include "coordinator/known_costs.hpp"

#include <utility>

#include "core/game/aggregative.hpp"

namespace nashnet {

Costs compile_costs(const Game& game) {
  Costs costs(game.costs.size());
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (!game.is_written_out) {
      costs[player] = make_local_cost(game, player);
    } else if (const std::optional<Program>& program = game.costs[player].program) {
      costs[player] = make_cost(*program, game.layout.block(player), game.layout.dimension());
    }
  }
  return costs;
}

KnownCosts::KnownCosts(const Layout& layout, Costs costs) : costs_(std::move(costs)) {
  for (PlayerIndex player = 0; player < costs_.size(); ++player) {
    if (costs_[player]) continue;
    reported_costs_[player] =
        std::make_shared<ReportedCost>(layout.block(player), layout.dimension());
    costs_[player] = reported_costs_[player];
  }
}

void KnownCosts::update(const BatchResult& result) {
  for (const auto& [player, report] : result.private_costs) {
    const auto cost = reported_costs_.find(player);
    if (cost != reported_costs_.end())
      cost->second->update(report, result.iterates[player].estimate);
  }
}

}  // namespace nashnet
