#include "core/verdict/residuals.hpp"

#include <algorithm>
#include <cmath>

#include "core/verdict/quadratic_model.hpp"

namespace nashnet {
namespace {

/// The larger of how far the constraint is broken and how far it is from complementary: the
/// smaller of its slack and of the distance by which its multiplier displaces a decision.
double violation(const SharedConstraint& constraint, double multiplier, VectorView x,
                 VectorView stiffness) {
  double excess = -constraint.bound;
  double coefficient = 0;
  double displacement = 0;
  for (const Term& term : constraint.terms) {
    excess += term.coefficient * x[term.operand];
    coefficient = std::max(coefficient, std::abs(term.coefficient));
    displacement =
        std::max(displacement, std::abs(multiplier * term.coefficient) / stiffness[term.operand]);
  }
  // Tiny coefficients must not hide a violation, nor huge ones magnify rounding into one.
  if (coefficient > 0) excess *= std::clamp(coefficient, 1.0, 1e3) / coefficient;
  if (constraint.is_equality) return std::abs(excess);
  return std::max(excess, multiplier < 0 ? displacement : std::min(-excess, displacement));
}

/// Fills in all that follows from the decisions and the multipliers.
void judge_point(const Game& game, const Costs& costs, Residuals& result) {
  const VectorView x = result.decisions;
  const Vector prices = shadow_prices(game, result.multipliers);
  Vector stiffness;
  double residual = 0;
  result.scale = std::ranges::max(coordinate_scales(game.start, x));
  result.outside_domain = first_outside_domain(game, costs, x);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const QuadraticModel problem(game, player, *costs[player], x, prices, result.scale);
    if (!all_finite(problem.gradient())) {
      result.undefined = player;
      return;
    }
    if (!problem.is_convex() && !result.non_convex) result.non_convex = player;
    const Vector move = problem.newton_step();
    residual = std::max(residual, all_finite(move) ? largest_magnitude(move) : kInfinity);
    for (std::size_t k = 0; k < move.size(); ++k) {
      result.gradient.push_back(problem.gradient()[k]);
      result.best_response.push_back(move[k]);
      result.curvature.push_back(problem.curvature(k));
      if (!game.shared.empty()) stiffness.push_back(problem.stiffness(k));
    }
  }
  result.residual = residual;
  for (std::size_t row = 0; row < game.shared.size(); ++row) {
    result.violation = std::max(result.violation,
                                violation(game.shared[row], result.multipliers[row], x, stiffness));
  }
}

}  // namespace

std::optional<PlayerIndex> first_outside_domain(const Game& game, const Costs& costs,
                                                VectorView x) {
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (!costs[player]->is_reachable(game.start, x)) return player;
  }
  return std::nullopt;
}

double Residuals::distance() const {
  return undefined ? kInfinity : std::max({residual, disagreement, violation});
}

Residuals compute_residuals(const Game& game, const Costs& costs, std::span<const Iterate> iterates,
                            Round round) {
  Residuals result{.round = round, .multipliers = iterates.front().multipliers};
  result.multipliers.resize(game.shared.size());
  const auto holds_joint_decision = [&](const Iterate& iterate) {
    return iterate.estimate.size() == game.layout.dimension();
  };
  for (PlayerIndex player = 0; player < iterates.size(); ++player) {
    const Iterate& iterate = iterates[player];
    const VectorView own = holds_joint_decision(iterate)
                               ? game.layout.block(player).of(iterate.estimate)
                               : VectorView(iterate.estimate);
    result.decisions.insert(result.decisions.end(), own.begin(), own.end());
    for (const auto& [name, value] : iterate.series) {
      double& largest = result.series.try_emplace(name, value).first->second;
      largest = std::max(largest, value);
    }
    if (!result.undefined && !(all_finite(iterate.estimate) && all_finite(iterate.multipliers))) {
      result.undefined = player;
    }
  }
  if (result.undefined) return result;

  double disagreement = 0;
  for (const Iterate& iterate : iterates) {
    if (!holds_joint_decision(iterate)) continue;
    for (std::size_t k = 0; k < result.decisions.size(); ++k) {
      disagreement = std::max(disagreement, std::abs(iterate.estimate[k] - result.decisions[k]));
    }
  }
  result.disagreement = disagreement;
  judge_point(game, costs, result);
  return result;
}

Residuals residuals_at(const Game& game, const Costs& costs, VectorView x) {
  Residuals result{.decisions = {x.begin(), x.end()},
                   .multipliers = Vector(game.shared.size()),
                   .disagreement = 0};
  judge_point(game, costs, result);
  return result;
}

}  // namespace nashnet
