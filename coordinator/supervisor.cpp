#include "coordinator/supervisor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/verdict/error_estimate.hpp"
#include "core/verdict/messages.hpp"
#include "core/verdict/tracking.hpp"

namespace nashnet {
namespace {

/// Rounding keeps a plant from following its reference any closer.
constexpr double kLeastTrackingError = 1e-13;

}  // namespace

Supervisor::Supervisor(const Scenario& scenario, const Costs& costs, bool hold)
    : scenario_(scenario),
      costs_(costs),
      hold_(hold),
      method_(method_kind(scenario.method.name)),
      controller_(method_->make_controller(scenario, costs)),
      monitor_(std::in_place, scenario, costs),
      timeline_(scenario),
      schedule_(timeline_, scenario.stop.rounds.value_or(scenario.stop.max_rounds),
                controller_->check_interval()) {}

Round Supervisor::next_check_after(Round round) const {
  Round check = state_.checked;
  while (check <= round) check = schedule_.following(check);
  return check;
}

Round Supervisor::next_stop() const {
  if (state_.checked < 0 || state_.is_holding) return state_.horizon;
  const Round stop = std::min(state_.retune_at.value_or(last_round()), last_round());
  return std::min(stop, timeline_.next_swap_after(state_.checked).value_or(stop));
}

Check Supervisor::sample(Round round, std::span<const Iterate> iterates) const {
  Check check = measure(round, iterates);
  show_outputs(check, iterates);
  return check;
}

// The method is tuned and judged by its references, so that a slow plant cannot mislead either.
void Supervisor::show_outputs(Check& check, std::span<const Iterate> iterates) const {
  if (scenario_.game.plants.empty()) return;
  check.references = check.residuals.decisions;
  check.residuals = residuals_of_outputs(scenario_.game, costs_, iterates, check.residuals);
}

Check Supervisor::measure(Round round, std::span<const Iterate> iterates) const {
  const Round played = round - std::max<Round>(state_.checked, 0);
  return {.residuals = compute_residuals(scenario_.game, costs_, iterates, round),
          .time = state_.time + controller_->time_step() * static_cast<double>(played)};
}

Check Supervisor::check(std::span<const Iterate> iterates) {
  const Round round = schedule_.following(state_.checked);
  const bool swaps = round == 0 || timeline_.next_swap_after(state_.checked) == round;
  Check check = measure(round, iterates);
  state_.checked = round;
  state_.time = check.time;

  for (PlayerIndex player = 0; player < iterates.size(); ++player) {
    if (iterates[player].fault.empty()) continue;
    check.verdict = {Status::kFailed,
                     fmt::format("player {}: {}", graph().names()[player], iterates[player].fault)};
    show_outputs(check, iterates);
    return check;
  }
  if (const auto constants = round == 0 ? game_constants(scenario_.game, costs_) : std::nullopt) {
    check.warnings = game_warnings(scenario_, *constants);
  }
  if (round == 0 || round < last_round()) reconfigure(check, swaps);
  assess(check, tracking_error(scenario_.game, iterates, check.residuals));
  show_outputs(check, iterates);
  const Residuals& now = check.residuals;
  if (!check.verdict && round >= last_round()) {
    check.verdict = monitor_->final_verdict(now, controller_->expectations(graph(), now));
  }
  if (check.verdict && std::isnan(check.verdict->error_estimate)) {
    check.verdict->error_estimate = estimate_error(scenario_.game, costs_, now, 0).total();
  }
  extend_horizon();
  return check;
}

void Supervisor::reconfigure(Check& check, bool swaps) {
  const Round round = state_.checked;
  if (state_.retune_at && (swaps || state_.retune_at == round)) {
    state_.retune_at.reset();
    adopt(controller_->retune(timeline_.graph_at(round - 1), check.residuals, monitor_->progress()),
          check);
  }
  if (!swaps) return;
  if (round > 0) {
    check.events.push_back(
        {Event::Kind::kSwap, round,
         fmt::format("the topology is now one of {} arrows", graph().arrows().size()), graph()});
  }
  adopt(controller_->tune(graph(), check.residuals, monitor_->progress()), check);
  check.change->new_graph = true;
}

void Supervisor::adopt(const TuningResult& tuning, Check& check) {
  if (tuning.is_new_attempt) monitor_->begin_attempt();
  check.change =
      Change{.start_over = tuning.start_over || (check.change && check.change->start_over)};
  if (!tuning.reason.empty()) {
    check.events.push_back({Event::Kind::kTuning, state_.checked, tuning.reason});
  }
  check.warnings.insert(check.warnings.end(), tuning.warnings.begin(), tuning.warnings.end());
}

void Supervisor::assess(Check& check, double tracking_error) {
  const bool is_abandoned = state_.retune_at || (check.change && check.change->start_over);
  if (is_abandoned || state_.is_holding) return;
  const Residuals& now = check.residuals;
  Assessment found = monitor_->assess(now, controller_->expectations(graph(), now));
  if (found.verdict && found.verdict->status == Status::kConverged) {
    if (tracking_error > std::max(scenario_.stop.tolerance, kLeastTrackingError)) return;
    found.verdict->error_estimate += tracking_error;
    if (!scenario_.game.plants.empty()) {
      found.verdict->message +=
          fmt::format("; that is of the references, and the outputs add a relative error of {:.2g}",
                      tracking_error);
    }
  }
  if (found.verdict) {
    conclude(*found.verdict, check);
  } else if (controller_->wants_retuning(found.trouble, now, monitor_->progress())) {
    state_.retune_at = std::max(state_.horizon, schedule_.following(now.round));
  }
}

void Supervisor::conclude(const Verdict& verdict, Check& check) {
  const Round round = state_.checked;
  const bool is_last = round >= last_round();
  const bool may_end = !scenario_.stop.rounds && (!timeline_.has_one_off_after(round) || is_last);
  if (!may_end && verdict.status != Status::kDiverged) return;
  if (verdict.status == Status::kConverged && !is_last) {
    if (is_absorbing_swap(check)) return;
    if (hold_) {
      state_.is_holding = true;
      check.events.push_back(
          {Event::Kind::kHold, round, verdict.message + "; holding for injections"});
      return;
    }
  }
  check.verdict = verdict;
}

bool Supervisor::is_absorbing_swap(const Check& check) const {
  const bool has_swapped = timeline_.last_one_off(state_.checked) > 0;
  if (!hold_ && (!has_swapped || scenario_.schedule.repeat_every)) return false;
  return check.change || !controller_->has_settled(check.residuals);
}

void Supervisor::extend_horizon() {
  if (state_.is_holding) return;
  state_.horizon = schedule_.horizon(state_.checked, state_.retune_at.value_or(last_round()));
}

const Digraph& Supervisor::graph() const {
  return timeline_.graph_at(std::max<Round>(state_.checked, 0));
}

PlayerSetup Supervisor::setup(PlayerIndex player, Change change) const {
  PlayerSetup setup{.parameters = controller_->parameters(graph(), player),
                    .start_over = change.start_over,
                    .new_graph = change.new_graph};
  if (change.new_graph) setup.in_neighbours = graph().in_neighbours(player);
  return setup;
}

void Supervisor::inject(Swap swap) {
  timeline_.inject(std::move(swap));
  state_.is_holding = false;
  if (state_.checked >= 0) extend_horizon();
}

SupervisorState Supervisor::save() const {
  SupervisorState state = state_;
  state.monitor = monitor_->save();
  state.controller = controller_->save();
  return state;
}

void Supervisor::load(const SupervisorState& state) {
  state_ = state;
  controller_ = method_->make_controller(scenario_, costs_);
  monitor_.emplace(scenario_, costs_);
  if (state.checked < 0) return;
  monitor_->load(state.monitor);
  controller_->load(state.controller);
  // A swap may have been injected since, and a resumed run may no longer hold.
  state_.is_holding = state.is_holding && hold_ && !timeline_.has_one_off_after(state.checked);
  extend_horizon();
}

}  // namespace nashnet
