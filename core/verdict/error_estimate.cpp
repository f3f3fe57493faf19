#include "core/verdict/error_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/linear_algebra.hpp"
#include "core/verdict/aggregative.hpp"
#include "core/verdict/constants.hpp"
#include "core/verdict/newton_step.hpp"
#include "core/verdict/smooth_game.hpp"

namespace nashnet {
namespace {

using Failure = ErrorEstimate::Failure;

/// Enough for the linear convergence at a minimum as flat as that of x^8.
constexpr int kMaxSteps = 60;
constexpr double kContraction = 1e-3;
constexpr double kUnseenSteps = 10;
/// A Newton step on x^8 goes a seventh of the way.
constexpr double kFlatMargin = 8;

Failure failure_of(NewtonStep::Outcome outcome) {
  if (outcome == NewtonStep::Outcome::kNoSolution) return Failure::kNoSolution;
  return outcome == NewtonStep::Outcome::kUndefined ? Failure::kUndefined : Failure::kNotSolved;
}

/// The bounds on which the players' best responses end, and the constraints that have a price.
ActiveSet first_guess(const Game& game, const Residuals& at) {
  ActiveSet guess;
  for (std::size_t k = 0; k < at.decisions.size(); ++k) {
    const auto ends_on = [&](double bound) {
      return at.best_response[k] == bound - at.decisions[k];
    };
    guess.bounds.push_back(ends_on(game.box.lower[k])   ? BoundState::kLower
                           : ends_on(game.box.upper[k]) ? BoundState::kUpper
                                                        : BoundState::kFree);
  }
  for (std::size_t row = 0; row < game.shared.size(); ++row) {
    guess.constraints.push_back(game.shared[row].is_equality || at.multipliers[row] > 0);
  }
  return guess;
}

/// Players who gain by moving together for ever look like players on a line of equilibria, once
/// they are so far out that rounding covers that gain. So a singular system is believed only among
/// decisions of a size that the start, its gradients, a bound or a constraint accounts for.
bool may_have_run_away(const Game& game, const Costs& costs, const Linearisation& model,
                       VectorView scales) {
  constexpr double kAccountedFor = 1e-4;
  Vector unbounded = model.point;
  for (std::size_t k = 0; k < unbounded.size(); ++k) {
    const auto [near, far] = unbounded[k] > 0 ? std::pair(game.box.lower[k], game.box.upper[k])
                                              : std::pair(game.box.upper[k], game.box.lower[k]);
    const bool rests_on_bound = std::abs(unbounded[k] - near) <= kAccountedFor * scales[k];
    if (std::isfinite(far) || rests_on_bound) unbounded[k] = 0;
  }
  const double size = largest_magnitude(unbounded);
  double expected = size * scaled_norm(game.start, scales);
  for (const Constraint& constraint : game.shared) {
    if (constraint.terms.empty()) continue;
    expected = std::max(
        expected, size * std::abs(constraint.bound) / magnitude_dot(constraint.terms, scales));
  }
  const Vector row_sizes = model.magnitudes_times(scales);
  const Vector first_gradient = residuals_at(game, costs, game.start).gradient;
  for (std::size_t k = 0; k < first_gradient.size(); ++k) {
    if (row_sizes[k] > 0)
      expected = std::max(expected, size * std::abs(first_gradient[k]) / row_sizes[k]);
  }
  return expected < kAccountedFor * size;
}

void advance(const Box& box, Vector& x, VectorView step) {
  for (std::size_t k = 0; k < x.size(); ++k)
    x[k] = std::clamp(x[k] + step[k], box.lower[k], box.upper[k]);
}

bool is_noise(const NewtonStep& each, VectorView scales) {
  return scaled_norm(each.step, scales) <= 4 * (kEpsilon + scaled_norm(each.uncertainty, scales));
}

/// The step from `x`, which `last` has led to. Unless the game is smooth, `piece` is that on which
/// `last` was taken. It is chosen afresh, which shows if `last` has stopped on a kink in error.
NewtonStep next_step(const Game& game, const Costs& costs, std::optional<SmoothGame>& piece,
                     VectorView x, const NewtonStep& last, VectorView scales) {
  if (!piece) {
    return newton_step(game, Linearisation(game.layout, costs, x), last.multipliers, last.active,
                       scales);
  }
  piece = piece->moved_to(x, last.multipliers);
  if (piece->at.undefined) return {.outcome = NewtonStep::Outcome::kUndefined};
  return newton_step(piece->game, Linearisation(game.layout, piece->costs, x),
                     piece->at.multipliers, first_guess(piece->game, piece->at), scales);
}

/// Beside a barrier, or on the tail of exp(-x), a Newton step is short however far the solution is.
/// Near a solution the next steps are shorter still, which is what this follows them to see.
void confirm(const Game& game, const Costs& costs, std::optional<SmoothGame> piece,
             const Residuals& at, NewtonStep last, VectorView scales, double limit,
             ErrorEstimate& estimate) {
  const double first_length = scaled_norm(last.step, scales);
  Vector x = at.decisions;
  Vector travelled = last.step;
  for (int steps = 1; steps < kMaxSteps; ++steps) {
    advance(game.box, x, last.step);
    if (first_outside_domain(game, costs, x)) {
      estimate.failure = Failure::kUndefined;
      return;
    }
    NewtonStep next = next_step(game, costs, piece, x, last, scales);
    if (next.outcome != NewtonStep::Outcome::kSolved) {
      estimate.failure = failure_of(next.outcome);
      return;
    }
    const double length = scaled_norm(next.step, scales);
    if (is_noise(next, scales)) {
      // Rounding has cut a slow convergence short, and the rest of the way is unseen.
      const double previous = scaled_norm(last.step, scales);
      const bool is_slow = length + scaled_norm(next.uncertainty, scales) > previous / 10;
      if (is_slow && !is_noise(last, scales)) estimate.distance += kUnseenSteps * previous;
      return;
    }
    for (std::size_t k = 0; k < x.size(); ++k) travelled[k] += next.step[k];
    estimate.distance = std::max(estimate.distance, scaled_norm(travelled, scales));
    // The first step may be mostly an error of another kind, so two more have to shrink.
    const bool has_contracted = steps > 1 && length < 0.95 * scaled_norm(last.step, scales) &&
                                length < kContraction * first_length;
    if (has_contracted || estimate.total() > limit) return;
    last = std::move(next);
  }
  estimate.failure = Failure::kNotContracting;
}

}  // namespace

ErrorEstimate estimate_error(const Game& game, const Costs& costs, const Residuals& at,
                             double limit) {
  if (!game.is_written_out) return aggregative::estimate_error(game, costs, at);
  if (at.undefined || at.outside_domain) return {.failure = Failure::kUndefined};
  Vector scales = coordinate_scales(game.start, at.decisions);
  std::optional<SmoothGame> piece;
  if (!is_smooth(game, costs)) piece.emplace(game, costs, at.decisions, at.multipliers, at.prices);
  const Game& local_game = piece ? piece->game : game;
  const Costs& local_costs = piece ? piece->costs : costs;
  const Residuals& local = piece ? piece->at : at;
  if (local.undefined) return {.failure = Failure::kUndefined};
  const Linearisation model(game.layout, local_costs, at.decisions);
  const NewtonStep first =
      newton_step(local_game, model, local.multipliers, first_guess(local_game, local), scales);
  if (first.outcome != NewtonStep::Outcome::kSolved) {
    return {.failure = failure_of(first.outcome), .direction = at.best_response};
  }
  if (first.rank == Rank::kDoubtful ||
      (first.rank == Rank::kDeficient &&
       (model.hides_curvature || may_have_run_away(local_game, local_costs, model, scales)))) {
    return {.failure = Failure::kIndistinct, .direction = at.best_response};
  }
  // The origin has no size of its own, so it takes that of the equilibrium.
  if (largest_magnitude(at.decisions) == 0) scales = coordinate_scales(game.start, first.step);

  ErrorEstimate estimate{.distance = scaled_norm(first.step, scales),
                         .rounding = scaled_norm(first.uncertainty, scales)};
  estimate.direction = estimate.distance > estimate.rounding ? first.step : first.least_certain;
  if (estimate.total() <= limit && (piece || !is_quadratic(costs))) {
    confirm(game, costs, piece, at, first, scales, limit, estimate);
    // At a flat minimum a step is a small part of the way, and rounding may hide the next ones.
    if (!is_quadratic(costs)) estimate.distance *= kFlatMargin;
  }
  if (estimate.failure != Failure::kNone) estimate.distance = kInfinity;
  return estimate;
}

}  // namespace nashnet
