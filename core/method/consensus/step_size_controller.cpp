#include "core/method/consensus/step_size_controller.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/archive.hpp"
#include "core/graph/spectrum.hpp"
#include "core/method/consensus/messages.hpp"
#include "core/method/consensus/released_names.hpp"

namespace nashnet::consensus {
namespace {

constexpr int kMaxBackOffs = 7;
constexpr double kAboveBound = 1.01;

Cause cause_of(Trouble trouble) {
  if (trouble == Trouble::kGrowth) return Cause::kGrowth;
  return trouble == Trouble::kOverflow ? Cause::kOverflow : Cause::kNoProgress;
}

bool differ(double a, double b, double factor) { return a > factor * b || b > factor * a; }

double xi_movement(const Residuals& now) { return value_or(now.series, released::kXiMovement, 0); }

/// Short enough to be saved as a double.
std::uint64_t fingerprint_of(const Digraph& graph) {
  std::uint64_t hash = 0;
  for (const Arrow& arrow : graph.arrows()) {
    for (const std::uint64_t part : {std::uint64_t{arrow.sender}, std::uint64_t{arrow.listener},
                                     std::bit_cast<std::uint64_t>(arrow.weight)}) {
      hash = (std::rotl(hash, 23) ^ part) * 0x9e3779b97f4a7c15U;
    }
  }
  return hash >> 12U;
}

}  // namespace

StepSizeController::StepSizeController(const Scenario& scenario, const Costs& costs)
    : Controller(scenario), costs_(costs), options_(scenario.method) {
  // Where it can be, a game that the theorem does not cover is refused before any player starts.
  if (options_.alpha_from_theorem && !has_private_player(scenario.game)) find_theorem_constants();
}

void StepSizeController::find_theorem_constants() {
  const std::optional<GameConstants> constants = game_constants(scenario().game, costs_);
  if (!constants || !constants->is_strongly_monotone()) {
    throw InputError(
        "method.alpha: the theorem gives no bound, because the game is not known to be "
        "strongly monotone; use `alpha: auto` or a number");
  }
  state_.theorem_monotonicity = constants->monotonicity;
  state_.theorem_lipschitz = std::max(constants->lipschitz, constants->extended_lipschitz);
}

TuningResult StepSizeController::tune(const Digraph& graph, const Residuals& now,
                                      const Progress& progress) {
  if (now.round == 0) {
    if (options_.alpha_from_theorem && has_private_player(scenario().game))
      find_theorem_constants();
    state_.start_distance = std::max(now.distance(), now.scale);
  }
  const auto found =
      std::ranges::find(state_.known, fingerprint_of(graph), &GraphTuning::fingerprint);
  if (found != state_.known.end()) {
    state_.current = *found;
    return describe_choice(now);
  }
  // After a back-off on this very round, the players are about to leave `now`.
  const bool has_left = now.round > 0 && (now.undefined || !progress.has_begun());
  const Residuals from = has_left ? residuals_at_start() : now;
  choose_gains(graph, from, /*uses_active_set=*/now.round > 0 && !has_left);
  TuningResult result = describe_choice(from);
  result.is_new_attempt = true;
  result.warnings = gain_warnings(scenario(), graph, state_.current.tuning, result.expected_rounds);
  return result;
}

bool StepSizeController::wants_retuning(std::optional<Trouble> trouble, const Residuals& now,
                                        const Progress& progress) {
  if (trouble) {
    state_.cause = cause_of(*trouble);
  } else if (!options_.has_fixed_gains() && has_drifted(now, progress)) {
    state_.cause = Cause::kDrift;
  } else if (has_recovered(now)) {
    state_.cause = Cause::kRecovery;
  } else {
    return false;
  }
  return true;
}

TuningResult StepSizeController::retune(const Digraph& graph, const Residuals& now,
                                        const Progress& progress) {
  if (now.undefined || now.outside_domain) state_.cause = Cause::kOverflow;
  const bool backs_off = state_.cause != Cause::kDrift && state_.cause != Cause::kRecovery;
  if (backs_off) {
    ++state_.back_offs;
    state_.step_divisor *= state_.cause == Cause::kOverflow ? 4 : 2;
    state_.best_before_back_off = progress.best();
    state_.awaits_xi = state_.awaits_xi || is_xi_moving(now);
  } else if (state_.cause == Cause::kRecovery) {
    state_.step_divisor = 1;
    state_.has_recovered = state_.has_recovered || !state_.awaits_xi;
    state_.awaits_xi = false;
  }
  const bool starts_over =
      backs_off && (now.outside_domain || !(now.distance() < 10 * state_.start_distance));
  const Residuals from = starts_over ? residuals_at_start() : now;
  state_.known.clear();
  choose_gains(graph, from, /*uses_active_set=*/!starts_over);
  state_.tuned_at = now.round;
  TuningResult result = describe_choice(from);
  result.start_over = starts_over;
  result.is_new_attempt = backs_off;
  result.reason = fmt::format("{}: {}{}", to_string(state_.cause),
                              starts_over ? "starting over with " : "", result.reason);
  return result;
}

Residuals StepSizeController::residuals_at_start() const {
  return residuals_at(scenario().game, costs_, scenario().game.start);
}

// Bounds that bind at the start often let go at once, so they count only later.
LocalCurvature StepSizeController::local_curvature(const Residuals& now,
                                                   bool uses_active_set) const {
  LocalCurvature local = local_curvature_at(scenario().game, costs_, now);
  if (!uses_active_set || state_.step_divisor > 1 || CurvatureSummary(local, {}).free == 0) {
    local.active_set.assign(local.active_set.size(), false);
  }
  return local;
}

std::optional<double> StepSizeController::given_alpha(const Digraph& graph) const {
  if (!options_.alpha_from_theorem) return options_.alpha;
  const double bound = alpha_bound(
      {.monotonicity = state_.theorem_monotonicity, .lipschitz = state_.theorem_lipschitz}, graph,
      options_.balance);
  return bound > 0 ? kAboveBound * bound : 1;
}

void StepSizeController::choose_gains(const Digraph& graph, const Residuals& at,
                                      bool uses_active_set) {
  const LocalCurvature local = local_curvature(at, uses_active_set);
  Tuning tuning = fastest_gains(scenario(), costs_, graph, at.decisions, local,
                                {given_alpha(graph), options_.step, state_.step_divisor});
  Gains& chosen = tuning.gains;
  if (state_.known.empty()) state_.curvature = CurvatureSummary(local, chosen.step_scales);
  if (options_.has_fixed_gains()) chosen = {chosen.alpha, chosen.step, chosen.step};
  state_.current = {.fingerprint = fingerprint_of(graph),
                    .tuning = tuning,
                    .window = 2 * tuning.time_constant + 5 * propagation_time(graph)};
  state_.known.push_back(state_.current);
}

TuningResult StepSizeController::describe_choice(const Residuals& at) const {
  const Tuning& tuning = state_.current.tuning;
  TuningResult result;
  if (tuning.outlook == Tuning::Outlook::kConverges) {
    const double folds = std::log(std::min(at.error(), 1.0) / scenario().stop.tolerance);
    const double rounds = std::clamp(folds * tuning.time_constant, 0.0, 1e18);
    // Two digits are all that the estimate is good for.
    const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(rounds + 1)) - 1));
    result.expected_rounds = static_cast<Round>(std::ceil(rounds / unit) * unit);
  }
  if (!options_.has_fixed_gains()) {
    result.reason = choice_message(options_, tuning, result.expected_rounds);
  }
  return result;
}

NamedVectors StepSizeController::parameters(const Digraph& graph, PlayerIndex player) const {
  Gains told = gains().of_player(scenario().game.layout.block(player));
  if (options_.balance == Balance::kExact) {
    Vector& xi = exact_xi_[&graph];
    if (xi.empty()) xi = left_null_vector(graph);
    told.exact_xi = xi[player];
  }
  return told.to_parameters();
}

NamedValues StepSizeController::settings() const {
  NamedValues values{{released::kStep, gains().step}};
  if (options_.mixes) values[released::kAlpha] = gains().alpha;
  return values;
}

Expectations StepSizeController::expectations(const Digraph& /*graph*/,
                                              const Residuals& now) const {
  // Players who all make for their best responses at once overshoot by up to their number.
  const double overshoot = 30 + 3 * static_cast<double>(costs_.size());
  return {.window = state_.current.window,
          .time_constant = state_.current.tuning.time_constant,
          .can_back_off = can_back_off(),
          .growth_to_back_off = overshoot * (is_xi_moving(now) ? 100 : 1),
          .remedy = remedy_message(options_, state_.current.tuning, state_.back_offs),
          .domain_remedy =
              options_.has_fixed_gains() ? "set the gains to auto, lower method.step, or " : ""};
}

// A check costs several rounds, and among many players little happens in one.
Round StepSizeController::check_interval() const {
  constexpr std::size_t kManyPlayers = 256;
  constexpr std::size_t kPlayersPerRound = 16;
  const std::size_t players = costs_.size();
  return options_.mixes && players > kManyPlayers ? static_cast<Round>(players / kPlayersPerRound)
                                                  : 1;
}

// A swap leaves the estimates in agreement, so only xi shows that it has been absorbed.
bool StepSizeController::has_settled(const Residuals& now) const {
  return xi_movement(now) <= scenario().stop.tolerance;
}

bool StepSizeController::can_back_off() const {
  if (options_.has_fixed_gains() || state_.back_offs >= kMaxBackOffs) return false;
  if (options_.step) return !options_.alpha_from_theorem && state_.back_offs < 2;
  // No smaller step cures these, and a quadratic game is the same everywhere.
  const Tuning::Outlook outlook = state_.current.tuning.outlook;
  return !is_quadratic(costs_) || state_.back_offs == 0 ||
         (outlook != Tuning::Outlook::kGameRepels && outlook != Tuning::Outlook::kAlphaTooSmall);
}

// Until xi has settled, mixing is out of balance and the modes are not yet those tuned for.
bool StepSizeController::is_xi_moving(const Residuals& now) const {
  const auto players = static_cast<double>(costs_.size());
  return xi_movement(now) > 1e-3 / (players * players);
}

// Tuning takes time, so the pauses between tunings grow with the run.
bool StepSizeController::has_drifted(const Residuals& now, const Progress& progress) const {
  const auto waited = static_cast<double>(now.round - state_.tuned_at);
  const auto age = static_cast<double>(now.round - progress.began());
  if (waited < age / 8) return false;
  const CurvatureSummary& then = state_.curvature;
  const CurvatureSummary here(local_curvature(now, /*uses_active_set=*/now.round > 0),
                              gains().step_scales);
  if (differ(here.largest, then.largest, 2)) return true;
  if (waited < std::max(age / 2, state_.current.tuning.time_constant / 2)) return false;
  return here.free != then.free || differ(here.largest, then.largest, 1.15) ||
         differ(here.total, then.total, 1.25) || differ(here.smallest, then.smallest, 1.5);
}

bool StepSizeController::has_recovered(const Residuals& now) const {
  if (state_.awaits_xi) return !is_xi_moving(now) && now.distance() < state_.best_before_back_off;
  return state_.step_divisor > 1 && !state_.has_recovered &&
         now.distance() < state_.best_before_back_off / 100;
}

Vector StepSizeController::save() const { return save_fields(state_); }

void StepSizeController::load(VectorView state) {
  load_fields(state, state_);
  const auto fits = [&](const GraphTuning& each) {
    const Vector& scales = each.tuning.gains.step_scales;
    return scales.empty() || scales.size() == scenario().game.layout.dimension();
  };
  Loader::require(fits(state_.current) && std::ranges::all_of(state_.known, fits));
}

}  // namespace nashnet::consensus
