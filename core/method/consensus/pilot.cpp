#include "core/method/consensus/pilot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/graph/structure.hpp"
#include "core/method/consensus/packing.hpp"
#include "core/method/consensus/pilot_memory.hpp"
#include "core/method/consensus/wording.hpp"
#include "core/numerics/linear_algebra.hpp"
#include "core/verdict/verification.hpp"

namespace nashnet {
namespace {

using pilot::Cause;
using pilot::Outline;
using pilot::Setting;
using Kind = Advice::Kind;
using Outlook = Tuning::Outlook;

constexpr int kMaxSetbacks = 7;
constexpr int kIdleBeforeSetback = 2;
constexpr int kIdleBeforeStall = 5;
constexpr double kAboveBound = 1.01;

std::string_view to_string(Cause cause) {
  switch (cause) {
    case Cause::kDrift:
      return "the game's curvature or its binding bounds have changed";
    case Cause::kRecovery:
      return "the run is well past the trouble that slowed it";
    case Cause::kGrowth:
      return "backing off, because the error grew";
    case Cause::kOverflow:
      return "backing off, because an estimate or a cost was not finite";
    default:
      return "backing off, because the error stopped falling";
  }
}

bool differ(double a, double b, double factor) { return a > factor * b || b > factor * a; }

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

class Pilot::State : public pilot::Memory {
 public:
  State(const Scenario& scenario, const Costs& costs)
      : scenario_(scenario),
        costs_(costs),
        kind_(method_kind(scenario.method.name)),
        is_automatic_(!has_fixed_gains(scenario.method)) {}

  /// Gives the warnings about the game itself.
  std::vector<std::string> study_game() {
    const std::optional<GameConstants> constants = game_constants(scenario_.game, costs_);
    if (follows_theorem()) {
      if (!constants || !constants->is_strongly_monotone()) {
        throw InputError(
            "method.alpha: the theorem gives no bound, because the game is not known to be "
            "strongly monotone; use `alpha: auto` or a number");
      }
      theorem_monotonicity = constants->monotonicity;
      theorem_lipschitz = std::max(constants->lipschitz, constants->extended_lipschitz);
    }
    return constants ? game_warnings(scenario_, *constants) : std::vector<std::string>{};
  }

  [[nodiscard]] bool follows_theorem() const {
    return kind_.uses_alpha && scenario_.method.alpha_from_theorem;
  }

  GainChoice choose(const Digraph& graph, const Residuals& now) {
    std::vector<std::string> warnings;
    if (now.round == 0) {
      warnings = study_game();
      start_distance = std::max(now.distance(), now.scale);
    }
    const auto found = std::ranges::find(known, fingerprint_of(graph), &Setting::fingerprint);
    if (found != known.end()) {
      current = *found;
      return announce(now);
    }
    // After a setback on this very round, the players are about to leave `now`.
    const bool has_left = now.round > 0 && (now.undefined || !progress.has_begun());
    const Residuals from =
        has_left ? residuals_at(scenario_.game, costs_, scenario_.game.start) : now;
    settle(graph, from, /*heeds_bounds=*/now.round > 0 && !has_left);
    progress = {};
    GainChoice choice = announce(from);
    choice.warnings = std::move(warnings);
    for (std::string& warning :
         gain_warnings(scenario_, graph, current.tuning, choice.expected_rounds)) {
      choice.warnings.push_back(std::move(warning));
    }
    return choice;
  }

  GainChoice choose_again(const Digraph& graph, const Residuals& now) {
    if (now.undefined || now.outside_domain) cause = Cause::kOverflow;
    const bool is_setback = cause != Cause::kDrift && cause != Cause::kRecovery;
    if (is_setback) {
      ++setbacks;
      caution *= cause == Cause::kOverflow ? 4 : 2;
      best_before_setback = progress.best();
      awaits_xi = awaits_xi || is_xi_moving(now);
      progress = {};
      best_estimate = kNotANumber;
    } else if (cause == Cause::kRecovery) {
      caution = 1;
      has_recovered = has_recovered || !awaits_xi;
      awaits_xi = false;
    }
    const bool starts_over =
        is_setback && (now.outside_domain || !(now.distance() < 10 * start_distance));
    const Residuals from =
        starts_over ? residuals_at(scenario_.game, costs_, scenario_.game.start) : now;
    known.clear();
    settle(graph, from, /*heeds_bounds=*/!starts_over);
    tuned_at = now.round;
    GainChoice choice = announce(from);
    choice.start_over = starts_over;
    choice.reason = fmt::format("{}: {}{}", to_string(cause),
                                starts_over ? "starting over with " : "", choice.reason);
    return choice;
  }

  Advice watch(const Residuals& now) {
    if (!progress.has_begun()) progress = Progress(now);
    if (now.undefined) return on_overflow(now);
    if (now.outside_domain && now.round > 0 && can_back_off()) return ask(Cause::kOverflow);
    non_convex.assign(now.non_convex ? 1 : 0, now.non_convex.value_or(0));
    const double promised = kPromisedTolerances * scenario_.stop.tolerance;
    if (now.error() > promised) best_estimate = kNotANumber;
    if (now.error() <= residual_tolerance()) {
      progress = Progress(now);
      if (scenario_.stop.rounds) return {Kind::kConverged};
      if (std::optional<Advice> advice = follow_error_estimate(now)) return *advice;
    } else {
      progress.observe(now, current.stretch, can_back_off() ? 0.8 : 0.999);
    }
    if (can_back_off() && has_grown(now)) return ask(Cause::kGrowth);
    if (has_run_away(now)) return diverged(now);
    if (progress.idle() >= kIdleBeforeSetback) {
      // Rounding may keep the residual above the tolerance at a point that is close enough.
      if (now.error() <= promised && !scenario_.stop.rounds && !has_reported_cost()) {
        const Verification found = verify(scenario_, costs_, now);
        if (found.result == Verification::Result::kVerified) return concluded(found);
      }
      if (is_at_rounding_floor(now)) return stalled_by_rounding(now);
      if (can_back_off()) return ask(Cause::kCircling);
      if (progress.idle() >= kIdleBeforeStall) return stalled(now);
    }
    if (is_automatic_ && has_drifted(now)) return ask(Cause::kDrift);
    if (is_past_trouble(now)) return ask(Cause::kRecovery);
    return {};
  }

  void validate() const {
    Unpacker::require(non_convex.empty() || non_convex.front() < costs_.size());
    const auto fits = [&](const Setting& setting) {
      const Vector& scales = setting.tuning.gains.step_scales;
      return scales.empty() || scales.size() == scenario_.game.layout.dimension();
    };
    Unpacker::require(fits(current) && std::ranges::all_of(known, fits));
  }

 private:
  /// Bounds that bind at the start often let go at once, so they count only later.
  [[nodiscard]] LocalCurvature local_curvature(const Residuals& now, bool heeds_bounds) const {
    LocalCurvature local = local_curvature_at(scenario_.game, costs_, now);
    if (!heeds_bounds || caution > 1 || Outline(local, {}).free == 0) {
      local.active_set.assign(local.active_set.size(), false);
    }
    return local;
  }

  [[nodiscard]] std::optional<double> given_alpha(const Digraph& graph) const {
    if (!follows_theorem()) return scenario_.method.alpha;
    const double bound =
        alpha_bound({.monotonicity = theorem_monotonicity, .lipschitz = theorem_lipschitz}, graph,
                    scenario_.method.balance);
    return bound > 0 ? kAboveBound * bound : 1;
  }

  void settle(const Digraph& graph, const Residuals& at, bool heeds_bounds) {
    current = {.fingerprint = fingerprint_of(graph)};
    const double crossing =
        static_cast<double>(diameter(graph) + 2) * (1 + 2 * staleness(scenario_.network));
    if (kind_.uses_step) {
      const LocalCurvature local = local_curvature(at, heeds_bounds);
      current.tuning = tune(scenario_, costs_, graph, at.decisions, local,
                            {given_alpha(graph), scenario_.method.step, caution});
      Gains& gains = current.tuning.gains;
      if (known.empty()) outline = Outline(local, gains.step_scales);
      if (!is_automatic_) gains = {gains.alpha, gains.step, gains.step};
      current.stretch = 2 * current.tuning.time_constant + 5 * crossing;
    } else {
      current.stretch = 30 * crossing;
    }
    known.push_back(current);
  }

  [[nodiscard]] GainChoice announce(const Residuals& at) const {
    GainChoice choice{.gains = current.tuning.gains};
    if (current.tuning.outlook == Outlook::kConverges) {
      const double folds = std::log(std::min(at.error(), 1.0) / scenario_.stop.tolerance);
      const double rounds = std::clamp(folds * current.tuning.time_constant, 0.0, 1e18);
      // Two digits are all that the estimate is good for.
      const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(rounds + 1)) - 1));
      choice.expected_rounds = static_cast<Round>(std::ceil(rounds / unit) * unit);
    }
    if (is_automatic_) {
      choice.reason = choice_message(scenario_, current.tuning, choice.expected_rounds);
    }
    return choice;
  }

  [[nodiscard]] bool can_back_off() const {
    if (!is_automatic_ || setbacks >= kMaxSetbacks) return false;
    if (scenario_.method.step) return !follows_theorem() && setbacks < 2;
    // No smaller step mends these, and a quadratic game is the same everywhere.
    const Outlook outlook = current.tuning.outlook;
    return !is_quadratic(costs_) || setbacks == 0 ||
           (outlook != Outlook::kGameRepels && outlook != Outlook::kAlphaTooSmall);
  }

  /// Until xi has settled, mixing is out of balance and the modes are not yet those tuned for.
  [[nodiscard]] bool is_xi_moving(const Residuals& now) const {
    const auto players = static_cast<double>(costs_.size());
    return now.xi_movement > 1e-3 / (players * players);
  }

  [[nodiscard]] bool is_past_trouble(const Residuals& now) const {
    if (awaits_xi) return !is_xi_moving(now) && now.distance() < best_before_setback;
    return caution > 1 && !has_recovered && now.distance() < best_before_setback / 100;
  }

  /// Players who all make for their best responses at once overshoot by up to their number.
  [[nodiscard]] bool has_grown(const Residuals& now) const {
    const double allowed =
        (30 + 3 * static_cast<double>(costs_.size())) * (is_xi_moving(now) ? 100 : 1);
    return now.distance() > allowed * std::max(progress.best(), 1e-11 * now.scale);
  }

  /// Exact Euler can grow enormously while xi settles and still recover, so growth has to last.
  [[nodiscard]] bool has_run_away(const Residuals& now) const {
    return !scenario_.stop.rounds && progress.rising() >= 2 &&
           now.distance() > 1e6 * progress.first();
  }

  /// A round cannot remove an error whose correction is below the decisions' last bit.
  [[nodiscard]] bool is_at_rounding_floor(const Residuals& now) const {
    return now.error() < rounding_floor();
  }

  [[nodiscard]] double rounding_floor() const {
    return 1e-14 * std::max(current.tuning.time_constant, 100.0);
  }

  [[nodiscard]] bool has_reported_cost() const {
    return std::ranges::any_of(
        costs_, [](const auto& cost) { return cost->access() == CostAccess::kReport; });
  }

  /// A report does not show how ill-conditioned the game is, so the residual has to fall further.
  [[nodiscard]] double residual_tolerance() const {
    const double tolerance = scenario_.stop.tolerance;
    if (!has_reported_cost()) return tolerance;
    return std::min(tolerance, std::max(tolerance / kPromisedTolerances, rounding_floor()));
  }

  [[nodiscard]] static Advice concluded(const Verification& found) {
    const bool is_verified = found.result == Verification::Result::kVerified;
    return {is_verified ? Kind::kConverged : Kind::kStalled, found.message, found.error_estimate};
  }

  /// Once the residual is small, progress shows only in the estimate. Nothing while that falls.
  std::optional<Advice> follow_error_estimate(const Residuals& now) {
    const Verification found = verify(scenario_, costs_, now);
    if (found.result != Verification::Result::kTooFar) return concluded(found);
    if (std::isnan(best_estimate) || found.error_estimate < 0.99 * best_estimate) {
      best_estimate = found.error_estimate;
      best_estimate_at = now.round;
    }
    if (can_back_off() && std::isfinite(found.error_estimate) &&
        found.error_estimate > std::max(1.0, 100 * best_estimate)) {
      return ask(Cause::kGrowth);
    }
    const double patience = std::max(std::min(kIdleBeforeStall * current.stretch,
                                              static_cast<double>(scenario_.stop.max_rounds) / 10),
                                     static_cast<double>(best_estimate_at) / 2);
    if (static_cast<double>(now.round - best_estimate_at) > patience) return concluded(found);
    return std::nullopt;
  }

  /// Tuning takes time, so the pauses between tunings grow with the run.
  [[nodiscard]] bool has_drifted(const Residuals& now) const {
    const auto waited = static_cast<double>(now.round - tuned_at);
    const auto age = static_cast<double>(now.round - progress.began());
    if (waited < age / 8) return false;
    const Outline here(local_curvature(now, /*heeds_bounds=*/now.round > 0),
                       current.tuning.gains.step_scales);
    if (differ(here.stiffest, outline.stiffest, 2)) return true;
    if (waited < std::max(age / 2, current.tuning.time_constant / 2)) return false;
    return here.free != outline.free || differ(here.stiffest, outline.stiffest, 1.15) ||
           differ(here.total, outline.total, 1.25) || differ(here.softest, outline.softest, 1.5);
  }

  Advice ask(Cause why) {
    cause = why;
    return {Kind::kChooseAgain};
  }

  Advice on_overflow(const Residuals& now) {
    // Players who are a pass apart hold two points, and a blend of them may be undefined.
    if (!kind_.uses_step && now.disagreement > 0 && now.disagreement < kInfinity) return {};
    if (now.round > 0) return can_back_off() ? ask(Cause::kOverflow) : diverged(now);
    return {Kind::kDiverged,
            growth_message(scenario_, now, 0) + "; set game.start to a point where it is defined"};
  }

  [[nodiscard]] std::string mend(const Residuals& now) const {
    if (now.outside_domain) return domain_message(scenario_, *now.outside_domain);
    return mend_message(scenario_, current.tuning, setbacks,
                        non_convex.empty() ? std::nullopt : std::optional(non_convex.front()));
  }

  [[nodiscard]] Advice diverged(const Residuals& now) const {
    return {Kind::kDiverged, growth_message(scenario_, now, progress.best()) + "; " + mend(now)};
  }

  [[nodiscard]] Advice stalled(const Residuals& now) const {
    if (!scenario_.stop.rounds && now.distance() > 100 * progress.first()) return diverged(now);
    return {Kind::kStalled, stall_message(scenario_, now, progress.best()) + "; " + mend(now)};
  }

  [[nodiscard]] Advice stalled_by_rounding(const Residuals& now) const {
    return {Kind::kStalled,
            fmt::format("{}; rounding allows no better, so raise stop.tolerance to {:.0e}",
                        stall_message(scenario_, now, progress.best()), 2 * now.error())};
  }

  const Scenario& scenario_;
  const Costs& costs_;
  const MethodKind& kind_;
  bool is_automatic_;
};

Pilot::Pilot(const Scenario& scenario, const Costs& costs)
    : state_(std::make_unique<State>(scenario, costs)) {
  // A game that the theorem does not cover is refused before any player starts.
  if (state_->follows_theorem() && !has_private_player(scenario.game)) state_->study_game();
}

Pilot::~Pilot() = default;

GainChoice Pilot::choose(const Digraph& graph, const Residuals& now) {
  return state_->choose(graph, now);
}

GainChoice Pilot::choose_again(const Digraph& graph, const Residuals& now) {
  return state_->choose_again(graph, now);
}

Advice Pilot::watch(const Residuals& now) { return state_->watch(now); }

Vector Pilot::save() const {
  Packer packer;
  state_->fields(packer);
  return packer.packed();
}

void Pilot::load(VectorView state) {
  Unpacker unpacker(state);
  state_->fields(unpacker);
  unpacker.finish();
  state_->validate();
}

}  // namespace nashnet
