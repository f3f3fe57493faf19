#include "coordinator/supervisor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/analysis/verification.hpp"
#include "core/analysis/wording.hpp"
#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"

namespace nashnet {
namespace {

/// Looks lie this fraction of the rounds so far apart, so a run overshoots by at most 4%.
constexpr Round kLookFraction = 24;
constexpr Round kWidestLookGap = 1024;
/// Players may run this many looks ahead, or this many rounds if that is further.
constexpr int kLooksAhead = 2;
constexpr Round kRoundsAhead = 16;

/// A shared point moves once a pass, and a look costs more than a round: each player reports it
/// all.
Round narrowest_look_gap(const Scenario& scenario) {
  if (!method_kind(scenario.method.name).shares_one_point) return 1;
  return std::clamp(static_cast<Round>(diameter(scenario.graph)), Round{1}, kWidestLookGap);
}

}  // namespace

Supervisor::Supervisor(const Scenario& scenario, const Costs& costs, bool hold)
    : scenario_(scenario),
      costs_(costs),
      hold_(hold),
      narrowest_gap_(narrowest_look_gap(scenario)),
      timeline_(scenario),
      pilot_(std::make_unique<Pilot>(scenario, costs)) {}

Round Supervisor::last_round() const {
  return scenario_.stop.rounds.value_or(scenario_.stop.max_rounds);
}

Round Supervisor::look_following(Round look) const {
  if (look < 0) return 0;
  const Round age = look - timeline_.last_one_off(look);
  const Round next = look + std::clamp(age / kLookFraction, narrowest_gap_, kWidestLookGap);
  const Round swap = timeline_.next_swap_after(look).value_or(next);
  return std::min({next, swap, std::max(last_round(), look + 1)});
}

Round Supervisor::next_look_after(Round round) const {
  Round look = state_.looked;
  while (look <= round) look = look_following(look);
  return look;
}

Look Supervisor::glance(Round round, std::span<const Standing> standings) const {
  const double step = method_kind(scenario_.method.name).uses_step ? state_.gains.step : 1;
  const Round played = round - std::max<Round>(state_.looked, 0);
  return {.measure = measure(scenario_.game, costs_, standings, round),
          .time = state_.time + step * static_cast<double>(played)};
}

Look Supervisor::look(std::span<const Standing> standings) {
  const Round round = look_following(state_.looked);
  const bool swaps = round == 0 || timeline_.next_swap_after(state_.looked) == round;
  Look look = glance(round, standings);
  state_.looked = round;
  state_.time = look.time;

  for (PlayerIndex player = 0; player < standings.size(); ++player) {
    if (standings[player].fault.empty()) continue;
    look.verdict = {Status::kFailed,
                    fmt::format("player {}: {}", graph().names()[player], standings[player].fault)};
    return look;
  }
  if (round == 0 || round < last_round()) change_course(look, swaps);
  judge(look);
  if (!look.verdict && round >= last_round()) look.verdict = verdict_at_last_round(look.measure);
  if (look.verdict && std::isnan(look.verdict->error_estimate)) {
    look.verdict->error_estimate = estimate_error(scenario_.game, costs_, look.measure, 0).total();
  }
  extend_horizon();
  return look;
}

void Supervisor::change_course(Look& look, bool swaps) {
  const Round round = state_.looked;
  if (state_.choose_again_at && (swaps || state_.choose_again_at == round)) {
    state_.choose_again_at.reset();
    adopt(pilot_->choose_again(timeline_.graph_at(round - 1), look.measure), look);
  }
  if (!swaps) return;
  if (round > 0) {
    look.events.push_back(
        {Event::Kind::kSwap, round,
         fmt::format("the topology is now one of {} arrows", graph().arrows().size()), graph()});
  }
  adopt(pilot_->choose(graph(), look.measure), look);
  look.turn->new_graph = true;
}

void Supervisor::adopt(const GainChoice& choice, Look& look) {
  state_.gains = choice.gains;
  look.turn = Turn{.start_over = choice.start_over || (look.turn && look.turn->start_over)};
  if (!choice.reason.empty())
    look.events.push_back({Event::Kind::kGains, state_.looked, choice.reason});
  look.warnings.insert(look.warnings.end(), choice.warnings.begin(), choice.warnings.end());
}

void Supervisor::judge(Look& look) {
  const bool is_abandoned = state_.choose_again_at || (look.turn && look.turn->start_over);
  if (!is_abandoned && !state_.is_holding) follow(pilot_->watch(look.measure), look);
}

void Supervisor::follow(const Advice& advice, Look& look) {
  const Round round = state_.looked;
  const bool may_end =
      !scenario_.stop.rounds && (!timeline_.has_one_off_after(round) || round >= last_round());
  switch (advice.kind) {
    case Advice::Kind::kCarryOn:
      break;
    case Advice::Kind::kChooseAgain:
      state_.choose_again_at = std::max(state_.horizon, look_following(round));
      break;
    case Advice::Kind::kDiverged:
      look.verdict = {Status::kDiverged, advice.message};
      break;
    case Advice::Kind::kStalled:
      if (may_end) look.verdict = {Status::kStalled, advice.message, advice.error_estimate};
      break;
    case Advice::Kind::kConverged:
      if (!may_end) break;
      if (round < last_round() && awaits_xi(look)) break;
      if (!hold_ || round >= last_round()) {
        look.verdict = {Status::kConverged, advice.message, advice.error_estimate};
      } else {
        state_.is_holding = true;
        look.events.push_back(
            {Event::Kind::kHold, round, advice.message + "; holding for injections"});
      }
      break;
  }
}

// A swap leaves the estimates in agreement, so only xi shows that it has been absorbed.
bool Supervisor::awaits_xi(const Look& look) const {
  const bool has_swapped = timeline_.last_one_off(state_.looked) > 0;
  if (!hold_ && (!has_swapped || scenario_.schedule.repeat_every)) return false;
  return look.turn || look.measure.xi_movement > scenario_.stop.tolerance;
}

Verdict Supervisor::verdict_at_last_round(const Measure& now) const {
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
  const Round looked = state_.looked;
  const Round limit = std::min({last_round(), state_.choose_again_at.value_or(last_round()),
                                timeline_.next_swap_after(looked).value_or(last_round())});
  Round horizon = looked;
  for (int looks = 0; horizon < limit && (looks < kLooksAhead || horizon < looked + kRoundsAhead);
       ++looks) {
    horizon = look_following(horizon);
  }
  state_.horizon = horizon;
}

const Digraph& Supervisor::graph() const {
  return timeline_.graph_at(std::max<Round>(state_.looked, 0));
}

Directive Supervisor::directive(PlayerIndex player, Turn turn) const {
  Directive directive{.gains = state_.gains.of_player(scenario_.game.layout.block(player)),
                      .start_over = turn.start_over,
                      .new_graph = turn.new_graph};
  if (turn.new_graph) directive.in_neighbours = graph().in_neighbours(player);
  if (scenario_.method.balance == Balance::kExact) {
    Vector& xi = exact_xi_[&graph()];
    if (xi.empty()) xi = left_null_vector(graph());
    directive.exact_xi = xi[player];
  }
  return directive;
}

void Supervisor::inject(Swap swap) {
  timeline_.inject(std::move(swap));
  state_.is_holding = false;
  if (state_.looked >= 0) extend_horizon();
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
  if (state.looked < 0) return;
  pilot_->load(state.pilot);
  // A swap may have been injected since, and a resumed run may no longer hold.
  state_.is_holding = state.is_holding && hold_ && !timeline_.has_one_off_after(state.looked);
  extend_horizon();
}

}  // namespace nashnet
