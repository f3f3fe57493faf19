#include "coordinator/summary.hpp"

#include "core/verdict/smooth_game.hpp"
#include "core/verdict/verification.hpp"

namespace nashnet {
namespace {

void add_binding_constraints(Summary& summary, const Game& game, const Costs& costs,
                             const Residuals& at) {
  if (at.undefined || !game.is_written_out || is_smooth(game, costs)) return;
  const SmoothGame piece(game, costs, at.decisions, at.multipliers, at.prices);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const Vector& multipliers = piece.own_multipliers[player];
    for (std::size_t row = 0; row < multipliers.size(); ++row) {
      const Constraint& constraint = game.costs[player].constraints[row];
      if (!constraint.is_equality && multipliers[row] == 0) continue;
      summary.players[player].binding.push_back({constraint.text, multipliers[row]});
    }
  }
}

}  // namespace

Sample make_sample(const Check& check, std::span<const Iterate> iterates, Traffic traffic,
                   Seconds elapsed) {
  const Residuals& residuals = check.residuals;
  Sample sample{.round = residuals.round,
                .time = check.time,
                .elapsed = elapsed,
                .scale = residuals.scale,
                .residual = residuals.residual,
                .disagreement = residuals.disagreement,
                .violation = residuals.violation,
                .decisions = residuals.decisions,
                .references = check.references,
                .series = residuals.series,
                .traffic = traffic};
  for (const Iterate& iterate : iterates) sample.player_series.push_back(iterate.series);
  return sample;
}

void add_answer(Summary& summary, const Observation& last, const Scenario& scenario,
                const Costs& costs) {
  summary.settings = last.settings;
  summary.residual = last.residuals.residual;
  summary.disagreement = last.residuals.disagreement;
  summary.unchecked = unchecked(scenario, costs);
  summary.multipliers = last.residuals.multipliers;
  summary.traffic = last.sample.traffic;
  const Vector values = cost_values(scenario.game, costs, last.residuals.decisions);
  const Vector gains = deviation_gains(scenario.game, costs, last.residuals);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const VectorView decision = scenario.game.layout.block(player).of(last.residuals.decisions);
    summary.players.push_back({.name = scenario.graph.names()[player],
                               .decision = {decision.begin(), decision.end()},
                               .cost = values[player],
                               .deviation_gain = gains[player],
                               .series = last.sample.player_series[player],
                               .state = last.plant_states[player]});
  }
  add_binding_constraints(summary, scenario.game, costs, last.residuals);
}

}  // namespace nashnet
