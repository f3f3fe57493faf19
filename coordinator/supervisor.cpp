#include "coordinator/supervisor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"
#include "core/method/consensus/wording.hpp"
#include "core/verdict/verification.hpp"

namespace nashnet {
namespace {

/// Looks lie this fraction of the rounds so far apart, so a run overshoots by at most 4%.
constexpr Round kCheckFraction = 24;
constexpr Round kWidestCheckGap = 1024;
/// Players may run this many looks ahead, or this many rounds if that is further.
constexpr int kChecksAhead = 2;
constexpr Round kRoundsAhead = 16;

/// A shared point moves once a pass, and a look costs more than a round: each player reports it
/// all.
Round narrowest_check_gap(const Scenario& scenario) {
  if (!method_kind(scenario.method.name).shares_one_point) return 1;
  return std::clamp(static_cast<Round>(diameter(scenario.graph)), Round{1}, kWidestCheckGap);
}

}  // namespace

Supervisor::Supervisor(const Scenario& scenario, const Costs& costs, bool hold)
    : scenario_(scenario),
      costs_(costs),
      hold_(hold),
      narrowest_gap_(narrowest_check_gap(scenario)),
      timeline_(scenario),
      pilot_(std::make_unique<Pilot>(scenario, costs)) {}

Round Supervisor::last_round() const {
  return scenario_.stop.rounds.value_or(scenario_.stop.max_rounds);
}

Round Supervisor::check_following(Round check) const {
  if (check < 0) return 0;
  const Round age = check - timeline_.last_one_off(check);
  const Round next = check + std::clamp(age / kCheckFraction, narrowest_gap_, kWidestCheckGap);
  const Round swap = timeline_.next_swap_after(check).value_or(next);
  return std::min({next, swap, std::max(last_round(), check + 1)});
}

Round Supervisor::next_check_after(Round round) const {
  Round check = state_.checked;
  while (check <= round) check = check_following(check);
  return check;
}

Check Supervisor::sample(Round round, std::span<const Iterate> iterates) const {
  const double step = method_kind(scenario_.method.name).uses_step ? state_.gains.step : 1;
  const Round played = round - std::max<Round>(state_.checked, 0);
  return {.residuals = compute_residuals(scenario_.game, costs_, iterates, round),
          .time = state_.time + step * static_cast<double>(played)};
}

Check Supervisor::check(std::span<const Iterate> iterates) {
  const Round round = check_following(state_.checked);
  const bool swaps = round == 0 || timeline_.next_swap_after(state_.checked) == round;
  Check check = sample(round, iterates);
  state_.checked = round;
  state_.time = check.time;

  for (PlayerIndex player = 0; player < iterates.size(); ++player) {
    if (iterates[player].fault.empty()) continue;
    check.verdict = {Status::kFailed,
                     fmt::format("player {}: {}", graph().names()[player], iterates[player].fault)};
    return check;
  }
  if (round == 0 || round < last_round()) change_course(check, swaps);
  judge(check);
  if (!check.verdict && round >= last_round())
    check.verdict = verdict_at_last_round(check.residuals);
  if (check.verdict && std::isnan(check.verdict->error_estimate)) {
    check.verdict->error_estimate =
        estimate_error(scenario_.game, costs_, check.residuals, 0).total();
  }
  extend_horizon();
  return check;
}

void Supervisor::change_course(Check& check, bool swaps) {
  const Round round = state_.checked;
  if (state_.choose_again_at && (swaps || state_.choose_again_at == round)) {
    state_.choose_again_at.reset();
    adopt(pilot_->choose_again(timeline_.graph_at(round - 1), check.residuals), check);
  }
  if (!swaps) return;
  if (round > 0) {
    check.events.push_back(
        {Event::Kind::kSwap, round,
         fmt::format("the topology is now one of {} arrows", graph().arrows().size()), graph()});
  }
  adopt(pilot_->choose(graph(), check.residuals), check);
  check.change->new_graph = true;
}

void Supervisor::adopt(const GainChoice& choice, Check& check) {
  state_.gains = choice.gains;
  check.change =
      Change{.start_over = choice.start_over || (check.change && check.change->start_over)};
  if (!choice.reason.empty())
    check.events.push_back({Event::Kind::kGains, state_.checked, choice.reason});
  check.warnings.insert(check.warnings.end(), choice.warnings.begin(), choice.warnings.end());
}

void Supervisor::judge(Check& check) {
  const bool is_abandoned = state_.choose_again_at || (check.change && check.change->start_over);
  if (!is_abandoned && !state_.is_holding) follow(pilot_->watch(check.residuals), check);
}

void Supervisor::follow(const Advice& advice, Check& check) {
  const Round round = state_.checked;
  const bool may_end =
      !scenario_.stop.rounds && (!timeline_.has_one_off_after(round) || round >= last_round());
  switch (advice.kind) {
    case Advice::Kind::kCarryOn:
      break;
    case Advice::Kind::kChooseAgain:
      state_.choose_again_at = std::max(state_.horizon, check_following(round));
      break;
    case Advice::Kind::kDiverged:
      check.verdict = {Status::kDiverged, advice.message};
      break;
    case Advice::Kind::kStalled:
      if (may_end) check.verdict = {Status::kStalled, advice.message, advice.error_estimate};
      break;
    case Advice::Kind::kConverged:
      if (!may_end) break;
      if (round < last_round() && awaits_xi(check)) break;
      if (!hold_ || round >= last_round()) {
        check.verdict = {Status::kConverged, advice.message, advice.error_estimate};
      } else {
        state_.is_holding = true;
        check.events.push_back(
            {Event::Kind::kHold, round, advice.message + "; holding for injections"});
      }
      break;
  }
}

// A swap leaves the estimates in agreement, so only xi shows that it has been absorbed.
bool Supervisor::awaits_xi(const Check& check) const {
  const bool has_swapped = timeline_.last_one_off(state_.checked) > 0;
  if (!hold_ && (!has_swapped || scenario_.schedule.repeat_every)) return false;
  return check.change || check.residuals.xi_movement > scenario_.stop.tolerance;
}

Verdict Supervisor::verdict_at_last_round(const Residuals& now) const {
  if (now.undefined) {
    return {Status::kDiverged,
            fmt::format("player {}'s estimate or gradient is not finite after {} rounds; try a "
                        "smaller method.step, or bounds that keep its cost defined",
                        graph().names()[*now.undefined], now.round)};
  }
  std::string distance =
      fmt::format("residual {:.3g} and disagreement {:.3g}, against a tolerance of {:.3g}",
                  now.residual, now.disagreement, scenario_.stop.tolerance * now.scale);
  if (now.outside_domain) distance += "; " + domain_message(scenario_, *now.outside_domain);
  if (scenario_.stop.rounds) {
    return {Status::kCompleted,
            fmt::format("played the {} rounds asked for: {}", now.round, distance)};
  }
  if (now.error() <= scenario_.stop.tolerance && !now.outside_domain) {
    const Verification found = verify(scenario_, costs_, now);
    if (found.result != Verification::Result::kVerified) {
      return {Status::kMaxRounds,
              fmt::format("no equilibrium within {} rounds: {}", now.round, found.message),
              found.error_estimate};
    }
  }
  return {Status::kMaxRounds,
          fmt::format("no equilibrium within {} rounds: {}; raise stop.max_rounds, or see what "
                      "`nashnet check` expects",
                      now.round, distance)};
}

void Supervisor::extend_horizon() {
  if (state_.is_holding) return;
  const Round checked = state_.checked;
  const Round limit = std::min({last_round(), state_.choose_again_at.value_or(last_round()),
                                timeline_.next_swap_after(checked).value_or(last_round())});
  Round horizon = checked;
  for (int checks = 0;
       horizon < limit && (checks < kChecksAhead || horizon < checked + kRoundsAhead); ++checks) {
    horizon = check_following(horizon);
  }
  state_.horizon = horizon;
}

const Digraph& Supervisor::graph() const {
  return timeline_.graph_at(std::max<Round>(state_.checked, 0));
}

PlayerSetup Supervisor::setup(PlayerIndex player, Change change) const {
  PlayerSetup setup{.gains = state_.gains.of_player(scenario_.game.layout.block(player)),
                    .start_over = change.start_over,
                    .new_graph = change.new_graph};
  if (change.new_graph) setup.in_neighbours = graph().in_neighbours(player);
  if (scenario_.method.balance == Balance::kExact) {
    Vector& xi = exact_xi_[&graph()];
    if (xi.empty()) xi = left_null_vector(graph());
    setup.exact_xi = xi[player];
  }
  return setup;
}

void Supervisor::inject(Swap swap) {
  timeline_.inject(std::move(swap));
  state_.is_holding = false;
  if (state_.checked >= 0) extend_horizon();
}

SupervisorState Supervisor::save() const {
  SupervisorState state = state_;
  state.pilot = pilot_->save();
  return state;
}

void Supervisor::load(const SupervisorState& state) {
  state_ = state;
  state_.pilot.clear();
  pilot_ = std::make_unique<Pilot>(scenario_, costs_);
  if (state.checked < 0) return;
  pilot_->load(state.pilot);
  // A swap may have been injected since, and a resumed run may no longer hold.
  state_.is_holding = state.is_holding && hold_ && !timeline_.has_one_off_after(state.checked);
  extend_horizon();
}

}  // namespace nashnet
