#include "coordinator/known_costs.hpp"

#include <utility>

namespace nashnet {

Costs compile_costs(const Game& game) {
  Costs costs(game.costs.size());
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (const std::optional<Program>& program = game.costs[player].program) {
      costs[player] = make_cost(*program, game.layout.block(player), game.layout.dimension());
    }
  }
  return costs;
}

KnownCosts::KnownCosts(const Layout& layout, Costs costs) : costs_(std::move(costs)) {
  for (PlayerIndex player = 0; player < costs_.size(); ++player) {
    if (costs_[player]) continue;
    stand_ins_[player] = std::make_shared<ReportedCost>(layout.block(player), layout.dimension());
    costs_[player] = stand_ins_[player];
  }
}

void KnownCosts::learn(const Arrival& arrival) {
  for (const auto& [player, report] : arrival.private_costs) {
    stand_ins_.at(player)->update(report, arrival.standings[player].estimate);
  }
}

}  // namespace nashnet
