#include "core/verdict/projected_moves.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/game/convexity.hpp"
#include "core/game/local_problem.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

/// Moves along a coordinate, in its scale, which are then projected.
constexpr std::array kTargets{-1e3, -30.0, -5.0, -1.0, 1.0, 5.0, 30.0, 1e3};
/// The points tried on the way to each.
constexpr std::array kFractions{0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0};
constexpr double kFirstFraction = 1e-3;
/// Projecting a long decision takes long, so it gets few moves unless its cost looks suspect.
std::size_t coordinates_to_try(const Game& game, PlayerIndex player) {
  const Block own = game.layout.block(player);
  if (own.size <= 8) return own.size;
  const std::optional<Program>& cost = game.costs[player].program;
  const bool looks_convex = cost && !check_constraint(*cost, false, {own, game.box, game.start});
  return looks_convex ? 64 / own.size : 16;
}

}  // namespace

bool needs_projected_moves(const Game& game, const Costs& costs, PlayerIndex player) {
  return costs[player]->kinks() != nullptr || !are_linear(game.costs[player].constraints) ||
         !are_linear(game.shared);
}

double projected_saving(const Game& game, const Costs& costs, const Residuals& at,
                        PlayerIndex player, double accuracy) {
  Cost& cost = *costs[player];
  if (cost.access() != CostAccess::kFormula || (cost.is_quadratic() && !at.non_convex)) return 0;
  const std::size_t coordinates = coordinates_to_try(game, player);
  if (coordinates == 0) return 0;
  const Block own = game.layout.block(player);
  const Vector& x = at.decisions;
  std::vector<Constraint> constraints = game.costs[player].constraints;
  constraints.insert(constraints.end(), game.shared.begin(), game.shared.end());
  const LocalProblem problem(costs[player], own, game.box, std::move(constraints));

  Vector gradient(own.size);
  cost.gradient(x, gradient);
  double force = 0;  // At least the cost's slope, kinks and all.
  for (const double step :
       problem.natural_steps(x, gradient, Vector(own.size), at.scale, StepRule::kAlone)) {
    force += 10 * at.scale / step;
  }
  const Vector scales = coordinate_scales(game.start, x);
  const double before = cost.value(x);
  const double rounding = 1e-10 * (std::abs(before) + norm(gradient) * norm(own.of(scales)));
  Vector target = x;
  Vector trial = x;
  const auto saving_at = [&](double fraction) {
    for (std::size_t k = own.offset; k < own.end(); ++k)
      trial[k] = std::lerp(x[k], target[k], fraction);
    return cost.is_reachable(x, trial) ? before - cost.value(trial) : kNotANumber;
  };

  double best = 0;
  const std::size_t stride = (own.size + coordinates - 1) / coordinates;
  for (std::size_t k = own.offset; k < own.end(); k += stride) {
    for (const double length : kTargets) {
      target = x;
      target[k] += length * scales[k];
      problem.project(target);
      // A player with no room to move would seem to gain the rounding of its cost.
      if (scaled_norm(difference(target, x), scales) <= accuracy) continue;
      const double slope = std::max(0.0, saving_at(kFirstFraction)) / kFirstFraction;
      for (const double fraction : kFractions) {
        // Each bounds what a convex cost could save.
        const double by_slope = 2 * slope * fraction;
        const double by_accuracy =
            16 * accuracy * force * (at.scale + fraction * std::abs(length) * scales[k]);
        const double saving = saving_at(fraction);
        if (saving > std::min(by_slope, by_accuracy) + rounding) best = std::max(best, saving);
      }
    }
  }
  return best;
}

}  // namespace nashnet
