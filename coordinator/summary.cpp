#include "coordinator/summary.hpp"

#include "core/verdict/verification.hpp"

namespace nashnet {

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
  const Vector gains = deviation_gains(scenario.game, costs, last.residuals);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const VectorView decision = scenario.game.layout.block(player).of(last.residuals.decisions);
    summary.players.push_back({.name = scenario.graph.names()[player],
                               .decision = {decision.begin(), decision.end()},
                               .cost = costs[player]->value(last.residuals.decisions),
                               .deviation_gain = gains[player],
                               .series = last.sample.player_series[player],
                               .state = last.plant_states[player]});
  }
}

}  // namespace nashnet
