#include "coordinator/event_dispatcher.hpp"

#include <algorithm>
#include <utility>

#include "core/analysis/verification.hpp"

namespace nashnet {
namespace {

/// A cycle of topologies would repeat its warnings for ever.
constexpr std::size_t kMaxWarnings = 20;

}  // namespace

EventDispatcher::EventDispatcher(const Scenario& scenario, std::vector<Observer*> observers,
                                 Round reported)
    : scenario_(scenario), observers_(std::move(observers)), reported_(reported) {}

void EventDispatcher::record(const Look& look, std::span<const Standing> standings,
                             const Gains& gains, Traffic traffic, Seconds elapsed) {
  const Measure& measure = look.measure;
  if (measure.round < reported_) return;
  measure_ = measure;
  gains_ = gains;
  sample_ = {.round = measure.round,
             .time = look.time,
             .elapsed = elapsed,
             .scale = measure.scale,
             .residual = measure.residual,
             .disagreement = measure.disagreement,
             .violation = measure.violation,
             .xi_movement = measure.xi_movement,
             .decisions = measure.decisions,
             .traffic = traffic};
  for (const Standing& standing : standings) sample_.xi.push_back(standing.xi);
  if (std::exchange(reported_, measure.round) == measure.round) return;

  for (const std::string& warning : look.warnings) {
    if (warnings_.size() >= kMaxWarnings || !warnings_.insert(warning).second) continue;
    for (Observer* observer : observers_) observer->on_warning(warning);
  }
  for (Observer* observer : observers_) {
    for (const Event& event : look.events) observer->on_event(event);
    observer->on_sample(sample_);
  }
}

void EventDispatcher::record_recovery(std::string text) {
  const Event event{Event::Kind::kRecovery, std::max<Round>(reported_, 0), std::move(text), {}};
  for (Observer* observer : observers_) observer->on_event(event);
}

Summary EventDispatcher::summary(const Verdict& verdict, const Costs& costs) const {
  const Game& game = scenario_.game;
  Summary summary{.status = verdict.status,
                  .message = verdict.message,
                  .rounds = std::max<Round>(reported_, 0),
                  .method = scenario_.method.name};
  if (!measure_) return summary;

  const MethodKind& kind = method_kind(scenario_.method.name);
  if (kind.uses_alpha) summary.alpha = gains_.alpha;
  if (kind.uses_step) summary.step = gains_.step;
  summary.residual = measure_->residual;
  summary.disagreement = measure_->disagreement;
  summary.error_estimate = verdict.error_estimate;
  summary.unchecked = unchecked(scenario_, costs);
  summary.multipliers = measure_->multipliers;
  summary.traffic = sample_.traffic;
  const Vector gains = deviation_gains(game, costs, *measure_);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const VectorView decision = game.layout.block(player).of(measure_->decisions);
    summary.players.push_back({.name = scenario_.graph.names()[player],
                               .decision = {decision.begin(), decision.end()},
                               .cost = costs[player]->value(measure_->decisions),
                               .deviation_gain = gains[player],
                               .xi = sample_.xi[player]});
  }
  return summary;
}

}  // namespace nashnet
