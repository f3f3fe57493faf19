#include "coordinator/summary.hpp"

#include "core/analysis/verification.hpp"

namespace nashnet {

Sample make_sample(const Look& look, std::span<const Standing> standings, Traffic traffic,
                   Seconds elapsed) {
  const Measure& measure = look.measure;
  Sample sample{.round = measure.round,
                .time = look.time,
                .elapsed = elapsed,
                .scale = measure.scale,
                .residual = measure.residual,
                .disagreement = measure.disagreement,
                .violation = measure.violation,
                .xi_movement = measure.xi_movement,
                .decisions = measure.decisions,
                .traffic = traffic};
  for (const Standing& standing : standings) sample.xi.push_back(standing.xi);
  return sample;
}

void add_answer(Summary& summary, const Observation& last, const Scenario& scenario,
                const Costs& costs) {
  const MethodKind& kind = method_kind(scenario.method.name);
  if (kind.uses_alpha) summary.alpha = last.gains.alpha;
  if (kind.uses_step) summary.step = last.gains.step;
  summary.residual = last.measure.residual;
  summary.disagreement = last.measure.disagreement;
  summary.unchecked = unchecked(scenario, costs);
  summary.multipliers = last.measure.multipliers;
  summary.traffic = last.sample.traffic;
  const Vector gains = deviation_gains(scenario.game, costs, last.measure);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const VectorView decision = scenario.game.layout.block(player).of(last.measure.decisions);
    summary.players.push_back({.name = scenario.graph.names()[player],
                               .decision = {decision.begin(), decision.end()},
                               .cost = costs[player]->value(last.measure.decisions),
                               .deviation_gain = gains[player],
                               .xi = last.sample.xi[player]});
  }
}

}  // namespace nashnet
