#include "core/verdict/convergence_monitor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/archive.hpp"
#include "core/verdict/messages.hpp"
#include "core/verdict/smooth_game.hpp"
#include "core/verdict/verification.hpp"

namespace nashnet {
namespace {

constexpr int kIdleBeforeBackOff = 2;
constexpr int kIdleBeforeStall = 5;

bool is_conclusive(const Assessment& assessment) {
  return assessment.verdict || assessment.trouble;
}

/// A round cannot remove an error whose correction is below the decisions' last bit.
double rounding_floor(const Expectations& expected) {
  return 1e-14 * std::max(expected.time_constant, 100.0);
}

Verdict verdict_of(const Verification& found) {
  const bool is_verified = found.result == Verification::Result::kVerified;
  return {is_verified ? Status::kConverged : Status::kStalled, found.message, found.error_estimate};
}

}  // namespace

Assessment ConvergenceMonitor::assess(const Residuals& now, const Expectations& expected) {
  if (!state_.progress.has_begun()) state_.progress = Progress(now);
  if (now.undefined) return assess_undefined(now, expected);
  if (now.outside_domain && now.round > 0 && expected.can_back_off) {
    return {.trouble = Trouble::kOverflow};
  }
  state_.non_convex.assign(now.non_convex ? 1 : 0, now.non_convex.value_or(0));
  if (now.error() > kPromisedTolerances * scenario_.stop.tolerance) {
    state_.best_estimate = kNotANumber;
  }
  if (now.error() <= residual_tolerance(expected)) {
    state_.progress = Progress(now);
    if (scenario_.stop.rounds) return {Verdict{Status::kConverged}};
    if (Assessment found = follow_error_estimate(now, expected); is_conclusive(found)) return found;
  } else {
    state_.progress.observe(now, expected.window, expected.can_back_off ? 0.8 : 0.999,
                            expected.may_recover);
    if (expected.is_at_rest && !scenario_.stop.rounds && !scenario_.game.is_written_out) {
      const Verification found = verify(scenario_, costs_, now);
      if (found.result != Verification::Result::kTooFar) return {verdict_of(found)};
    }
  }
  if (Assessment found = assess_growth(now, expected); is_conclusive(found)) return found;
  return assess_stall(now, expected);
}

Assessment ConvergenceMonitor::assess_undefined(const Residuals& now,
                                                const Expectations& expected) const {
  if (expected.may_blend_points && now.disagreement > 0 && now.disagreement < kInfinity) return {};
  if (now.round == 0) {
    return {Verdict{Status::kDiverged, growth_message(scenario_, now, 0) +
                                           "; set game.start to a point where it is defined"}};
  }
  if (expected.can_back_off) return {.trouble = Trouble::kOverflow};
  return {diverged(now, expected)};
}

// Once the residual is small, progress shows only in the estimate.
Assessment ConvergenceMonitor::follow_error_estimate(const Residuals& now,
                                                     const Expectations& expected) {
  const Verification found = verify(scenario_, costs_, now);
  if (found.result != Verification::Result::kTooFar) return {verdict_of(found)};
  if (std::isnan(state_.best_estimate) || found.error_estimate < 0.99 * state_.best_estimate) {
    state_.best_estimate = found.error_estimate;
    state_.best_estimate_at = now.round;
  }
  if (expected.can_back_off && std::isfinite(found.error_estimate) &&
      found.error_estimate > std::max(1.0, 100 * state_.best_estimate)) {
    return {.trouble = Trouble::kGrowth};
  }
  const double patience = std::max(std::min(kIdleBeforeStall * expected.window,
                                            static_cast<double>(scenario_.stop.max_rounds) / 10),
                                   static_cast<double>(state_.best_estimate_at) / 2);
  if (static_cast<double>(now.round - state_.best_estimate_at) > patience) {
    return {verdict_of(found)};
  }
  return {};
}

Assessment ConvergenceMonitor::assess_growth(const Residuals& now,
                                             const Expectations& expected) const {
  const double best = std::max(progress().best(), 1e-11 * now.scale);
  if (expected.can_back_off && now.distance() > expected.growth_to_back_off * best) {
    return {.trouble = Trouble::kGrowth};
  }
  // The error can grow enormously at first and still recover, so growth has to last.
  if (!scenario_.stop.rounds && progress().rising() >= 2 &&
      now.distance() > expected.overshoot * progress().first()) {
    return {diverged(now, expected)};
  }
  return {};
}

Assessment ConvergenceMonitor::assess_stall(const Residuals& now,
                                            const Expectations& expected) const {
  if (progress().idle() < kIdleBeforeBackOff) return {};
  // Rounding may keep the residual above the tolerance at a point that is close enough.
  if (now.error() <= kPromisedTolerances * scenario_.stop.tolerance && !scenario_.stop.rounds &&
      !has_reported_cost()) {
    const Verification found = verify(scenario_, costs_, now);
    if (found.result == Verification::Result::kVerified) return {verdict_of(found)};
  }
  const std::string finding = stall_message(scenario_, now, progress().best());
  if (now.error() < rounding_floor(expected)) {
    return {Verdict{Status::kStalled,
                    fmt::format("{}; rounding allows no better, so raise stop.tolerance to {:.0e}",
                                finding, 2 * now.error())}};
  }
  if (expected.can_back_off) return {.trouble = Trouble::kNoProgress};
  if (progress().idle() < kIdleBeforeStall) return {};
  if (!scenario_.stop.rounds && now.distance() > 100 * progress().first()) {
    return {diverged(now, expected)};
  }
  return {Verdict{Status::kStalled, finding + "; " + remedy(now, expected)}};
}

Verdict ConvergenceMonitor::final_verdict(const Residuals& now,
                                          const Expectations& expected) const {
  if (now.undefined) return diverged(now, expected);
  std::string distance =
      fmt::format("residual {:.3g} and disagreement {:.3g}, against a tolerance of {:.3g}",
                  now.residual, now.disagreement, scenario_.stop.tolerance * now.scale);
  if (now.outside_domain) distance += "; " + remedy(now, expected);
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

// A report does not show how ill-conditioned the game is, so the residual has to fall further.
double ConvergenceMonitor::residual_tolerance(const Expectations& expected) const {
  const double tolerance = scenario_.stop.tolerance;
  if (!has_reported_cost()) return tolerance;
  return std::min(tolerance, std::max(tolerance / kPromisedTolerances, rounding_floor(expected)));
}

bool ConvergenceMonitor::has_reported_cost() const {
  return std::ranges::any_of(
      costs_, [](const auto& cost) { return cost->access() == CostAccess::kReport; });
}

std::string ConvergenceMonitor::remedy(const Residuals& now, const Expectations& expected) const {
  if (now.outside_domain) {
    return domain_message(scenario_, *now.outside_domain, expected.domain_remedy);
  }
  if (now.violation > 100 * now.residual && !is_smooth(scenario_.game, costs_)) {
    return "the constraints are still broken, so they may leave some player no decision; try "
           "another game.start, or state those that read several players under game.shared";
  }
  if (!state_.non_convex.empty()) return convexity_message(scenario_, state_.non_convex.front());
  return expected.remedy.empty() ? std::string(kGeneralRemedy) : expected.remedy;
}

Verdict ConvergenceMonitor::diverged(const Residuals& now, const Expectations& expected) const {
  return {Status::kDiverged,
          growth_message(scenario_, now, progress().best()) + "; " + remedy(now, expected)};
}

void ConvergenceMonitor::begin_attempt() {
  state_.progress = {};
  state_.best_estimate = kNotANumber;
}

Vector ConvergenceMonitor::save() const { return save_fields(state_); }

void ConvergenceMonitor::load(VectorView state) {
  load_fields(state, state_);
  Loader::require(state_.non_convex.empty() || state_.non_convex.front() < costs_.size());
}

}  // namespace nashnet
