#include "core/verdict/residuals.hpp"

#include <algorithm>
#include <cmath>

#include "core/game/active_piece.hpp"
#include "core/verdict/aggregative.hpp"
#include "core/verdict/quadratic_model.hpp"
#include "core/verdict/smooth_game.hpp"

namespace nashnet {
namespace {

/// The larger of how far the constraint is broken and how far it is from complementary: the
/// smaller of its slack and of the distance by which its multiplier displaces a decision.
double violation(const Constraint& constraint, double multiplier, VectorView x,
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

/// These two append one player's entries to `result` and to `stiffness`.
void add_newton_step(const QuadraticModel& model, Residuals& result, Vector* stiffness) {
  const Vector move = model.newton_step();
  for (std::size_t k = 0; k < move.size(); ++k) {
    result.gradient.push_back(model.gradient()[k]);
    result.best_response.push_back(move[k]);
    result.curvature.push_back(model.curvature(k));
    if (stiffness != nullptr) stiffness->push_back(model.stiffness(k));
  }
}

void add_proximal_step(const BestResponse& response, VectorView from, Residuals& result,
                       Vector* stiffness) {
  for (std::size_t k = 0; k < from.size(); ++k) {
    const double move = response.point[k] - from[k];
    result.gradient.push_back(-move / response.steps[k]);
    result.best_response.push_back(move);
    result.curvature.push_back(1 / response.steps[k]);
    if (stiffness != nullptr) stiffness->push_back(1 / response.steps[k]);
  }
  result.violation = std::max(result.violation, response.violation);
}

/// Whether the cost is defined at the response, and on the way curves little more than it assumed.
bool is_step_valid(const LocalProblem& problem, VectorView x, VectorView gradient,
                   const BestResponse& response) {
  const Block own = problem.own();
  Vector there(x.begin(), x.end());
  std::ranges::copy(response.point, &there[own.offset]);
  if (!all_finite(response.point) || !problem.cost().is_reachable(x, there)) return false;
  Vector after(own.size);
  problem.gradient(there, after);
  double excess = 0;
  for (std::size_t k = 0; k < own.size; ++k) {
    const double move = response.point[k] - x[own.offset + k];
    excess += move * (after[k] - gradient[k] - 4 * move / response.steps[k]);
  }
  return excess <= 0;
}

/// A natural step is kept to a few times the scale, which at a start of 0 is arbitrary. So the
/// scale grows for as long as it limits the step, or a run on its way out would seem to diverge.
BestResponse respond(const LocalProblem& problem, VectorView x, VectorView prices, double scale) {
  constexpr int kMaxWidenings = 40;
  constexpr double kGrowth = 10;
  BestResponse response = problem.respond(x, prices, scale);
  const VectorView from = problem.own().of(x);
  Vector gradient(from.size());
  problem.gradient(x, gradient);
  for (int count = 0; count < kMaxWidenings; ++count) {
    double unhindered = 0;
    for (std::size_t k = 0; k < from.size(); ++k) {
      unhindered = std::max(unhindered, response.steps[k] * std::abs(gradient[k] + prices[k]));
    }
    const double move = largest_magnitude(difference(response.point, from));
    if (!(move > std::min(scale, unhindered / 2))) break;
    scale *= kGrowth;
    if (problem.natural_steps(x, gradient, prices, scale, StepRule::kAlone) == response.steps)
      break;
    BestResponse wider = problem.respond(x, prices, scale);
    if (!is_step_valid(problem, x, gradient, wider)) break;
    response = std::move(wider);
  }
  return response;
}

/// Fills in all that follows from the decisions and the multipliers of `rows`, which are linear.
void judge_point(const Game& game, const Costs& costs, std::span<const Constraint> rows,
                 VectorView multipliers, Residuals& result) {
  const VectorView x = result.decisions;
  const Vector prices = shadow_prices(rows, multipliers, x.size());
  Vector stiffness;
  Vector* const wanted_stiffness = rows.empty() ? nullptr : &stiffness;
  result.scale = std::ranges::max(coordinate_scales(game.start, x));
  result.outside_domain = first_outside_domain(game, costs, x);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const QuadraticModel model(game, player, *costs[player], x, prices, result.scale);
    if (!all_finite(model.gradient())) {
      result.undefined = player;
      return;
    }
    if (!model.is_convex() && !result.non_convex) result.non_convex = player;
    if (has_only_bounds(game, costs, player)) {
      add_newton_step(model, result, wanted_stiffness);
      continue;
    }
    const Block own = game.layout.block(player);
    const BestResponse response =
        respond(local_problem(game, costs, player), x, own.of(prices), result.scale);
    if (!all_finite(response.point)) {
      result.undefined = player;
      return;
    }
    add_proximal_step(response, own.of(x), result, wanted_stiffness);
  }
  result.residual =
      all_finite(result.best_response) ? largest_magnitude(result.best_response) : kInfinity;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double broken = std::isfinite(rows[row].bound)
                              ? violation(rows[row], multipliers[row], x, stiffness)
                              : kInfinity;
    result.violation = std::max(result.violation, broken);
  }
}

void judge_point(const Game& game, const Costs& costs, Residuals& result) {
  if (!game.is_written_out) return aggregative::judge_point(game, costs, result);
  if (are_linear(game.shared))
    return judge_point(game, costs, game.shared, result.multipliers, result);
  const ActivePiece shared =
      shared_piece(game.shared, game.box, result.decisions, result.multipliers, result.prices);
  judge_point(game, costs, shared.rows, shared.multipliers, result);
}

}  // namespace

std::optional<PlayerIndex> first_outside_domain(const Game& game, const Costs& costs,
                                                VectorView x) {
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (!costs[player]->is_reachable(game.start, x)) return player;
  }
  return std::nullopt;
}

Vector cost_values(const Game& game, const Costs& costs, VectorView x) {
  if (!game.is_written_out) return aggregative::cost_values(game, costs, x);
  Vector values;
  for (const auto& cost : costs) values.push_back(cost->value(x));
  return values;
}

double Residuals::distance() const {
  return undefined ? kInfinity : std::max({residual, disagreement, violation});
}

Residuals compute_residuals(const Game& game, const Costs& costs, std::span<const Iterate> iterates,
                            Round round) {
  Residuals result{.round = round,
                   .multipliers = iterates.front().multipliers,
                   .prices = iterates.front().prices};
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

Residuals residuals_at(const Game& game, const Costs& costs, VectorView x, VectorView multipliers) {
  Residuals result{.decisions = {x.begin(), x.end()},
                   .multipliers = {multipliers.begin(), multipliers.end()},
                   .disagreement = 0};
  result.multipliers.resize(game.shared.size());
  judge_point(game, costs, result);
  return result;
}

}  // namespace nashnet
