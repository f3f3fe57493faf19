#include "core/verdict/aggregative.hpp"

#include <algorithm>
#include <cmath>

#include "core/game/aggregate_response.hpp"
#include "core/game/aggregative.hpp"
#include "core/numerics/eigenvalues.hpp"
#include "core/numerics/linear_solvers.hpp"

namespace nashnet::aggregative {
namespace {

using Failure = ErrorEstimate::Failure;

/// Further from the responses than this, in a decision's scale, no estimate is attempted.
constexpr double kFar = 0.1;

/// Kahan's compensated summation, entry by entry.
class Totals {
 public:
  explicit Totals(std::size_t size) : sums_(size), errors_(size) {}

  void add(VectorView terms) {
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      const double term = terms[k] - errors_[k];
      const double sum = sums_[k] + term;
      errors_[k] = (sum - sums_[k]) - term;
      sums_[k] = sum;
    }
  }
  [[nodiscard]] const Vector& sums() const { return sums_; }

 private:
  Vector sums_;
  Vector errors_;
};

Vector totals_at(const Game& game, VectorView x) {
  Totals totals(game.aggregative.value().sums.size());
  for (PlayerIndex player = 0; player < game.layout.players(); ++player) {
    totals.add(summands_at(game, player, game.layout.block(player).of(x)));
  }
  return totals.sums();
}

/// What the player's cost reads.
Vector local_point(const Game& game, PlayerIndex player, VectorView x, const Vector& totals) {
  const VectorView own = game.layout.block(player).of(x);
  Vector point = difference(totals, summands_at(game, player, own));
  point.insert(point.begin(), own.begin(), own.end());
  return point;
}

struct Responses {
  Vector decisions;            ///< To the first of the trials.
  std::vector<Vector> excess;  ///< For each trial, the responses' totals less the trial.
  Vector spreads;     ///< For each trial, how far its responses are from those to the first.
  Vector last_moves;  ///< Of each player's search for that response, in the scales.
  std::optional<PlayerIndex> undefined;
};

Responses respond(const Game& game, const Costs& costs, VectorView x,
                  std::span<const Vector> trials) {
  Responses found{.spreads = Vector(trials.size())};
  const Vector scales = coordinate_scales(game.start, x);
  Vector terms(trials.front().size());
  std::vector<Totals> totals(trials.size(), Totals(terms.size()));
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    Game local = local_game(game, player);
    LocalProblem problem(costs[player], local.layout.block(0), local.box,
                         std::move(local.costs.front().constraints));
    AggregateResponse response(problem, game.aggregative.value().players[player].summands,
                               local.start);
    const VectorView own = game.layout.block(player).of(x);
    Vector decision(own.begin(), own.end());
    for (std::size_t k = 0; k < trials.size(); ++k) {
      if (!response.respond(trials[k], decision)) return {.undefined = player};
      const Block block = game.layout.block(player);
      if (k == 0) {
        found.decisions.insert(found.decisions.end(), decision.begin(), decision.end());
        found.last_moves.push_back(scaled_norm(response.last_move(), block.of(scales)));
      }
      if (k > 0)
        found.spreads[k] = std::max(
            found.spreads[k],
            scaled_norm(difference(decision, block.of(found.decisions)), block.of(scales)));
      response.summands(decision, terms);
      totals[k].add(terms);
    }
  }
  for (std::size_t k = 0; k < trials.size(); ++k) {
    found.excess.push_back(difference(totals[k].sums(), trials[k]));
  }
  return found;
}

/// How many times its last step a search for a response may be from its end: one over the smallest
/// eigenvalue of the Hessian, scaled as the steps are.
double condition_number(Cost& cost, std::size_t size, VectorView point) {
  SquareMatrix hessian(size);
  cost.hessian(point, hessian.entries());
  Vector scales(size);
  const Vector units = jacobi_units(hessian.entries(), size);
  bool is_diagonal = true;
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t k = 0; k < size; ++k)
      scales[row] += std::abs(hessian(row, k)) * (units[k] / units[row]);
    is_diagonal = is_diagonal && scales[row] == std::abs(hessian(row, row));
  }
  if (is_diagonal) return 1;
  const auto multiply = [&](VectorView x) {
    Vector image(x.begin(), x.end());
    for (std::size_t row = 0; row < size; ++row) {
      if (scales[row] == 0) continue;
      image[row] = 0;
      for (std::size_t k = 0; k < size; ++k) {
        if (scales[k] > 0)
          image[row] += hessian(row, k) * x[k] / std::sqrt(scales[row] * scales[k]);
      }
    }
    return image;
  };
  return 1 / std::max(eigenvalue_range(size, multiply, 4 * size).smallest, kEpsilon);
}

/// Calls `visit(game, costs, residuals)` on the local game of `player`, with the sums held fixed.
template <class Visit>
auto in_local_game(const Game& game, const Costs& costs, const Residuals& at, const Vector& totals,
                   PlayerIndex player, const Visit& visit) {
  Game local = local_game(game, player);
  const Vector x = local_point(game, player, at.decisions, totals);
  for (std::size_t k = local.layout.block(1).offset; k < x.size(); ++k) {
    local.box.lower[k] = local.box.upper[k] = x[k];
  }
  const Costs local_costs{costs[player]};
  Residuals residuals = residuals_at(local, local_costs, x);
  residuals.scale = at.scale;
  return visit(local, local_costs, residuals);
}

bool is_convex_quadratic(Cost& cost, std::size_t size, std::size_t sums) {
  if (!cost.is_quadratic() || cost.kinks() != nullptr) return false;
  SquareMatrix hessian(size);
  cost.hessian(Vector(size + sums), hessian.entries());
  return is_positive_semidefinite(hessian);
}

}  // namespace

void judge_point(const Game& game, const Costs& costs, Residuals& result) {
  const VectorView x = result.decisions;
  result.scale = std::ranges::max(coordinate_scales(game.start, x));
  const Vector totals = totals_at(game, x);
  const Responses found = respond(game, costs, x, {&totals, 1});
  result.undefined = found.undefined;
  if (found.undefined) return;
  result.best_response = difference(found.decisions, x);
  result.residual = largest_magnitude(result.best_response);
}

ErrorEstimate estimate_error(const Game& game, const Costs& costs, const Residuals& at) {
  if (at.undefined) return {.failure = Failure::kUndefined};
  if (at.error() > kFar) return {.direction = at.best_response};
  Vector totals = totals_at(game, at.decisions);
  std::vector<Vector> trials(totals.size() + 1, totals);
  for (std::size_t k = 0; k < totals.size(); ++k) {
    trials[k + 1][k] += probe_length(totals[k], largest_magnitude(totals), costs.size());
  }
  Responses found = respond(game, costs, at.decisions, trials);
  if (found.undefined) return {.failure = Failure::kUndefined};

  // No response can be closer than the last bit of a total allows.
  double resolution = kEpsilon;
  for (std::size_t k = 0; k < totals.size(); ++k) {
    resolution +=
        found.spreads[k + 1] * kEpsilon * std::abs(totals[k]) / (trials[k + 1][k] - totals[k]);
  }
  SquareMatrix jacobian(std::max<std::size_t>(totals.size(), 1));
  jacobian(0, 0) = 1;
  for (std::size_t row = 0; row < totals.size(); ++row) {
    for (std::size_t k = 0; k < totals.size(); ++k) {
      jacobian(row, k) =
          (found.excess[0][row] - found.excess[k + 1][row]) / (trials[k + 1][k] - totals[k]);
    }
  }
  const LeastSquaresSolver solver(jacobian);
  if (solver.rank() != Rank::kFull) {
    return {.failure = Failure::kIndistinct, .direction = at.best_response};
  }
  // The first step gives the distance, and the second shows how far that can be trusted.
  const Vector scales = coordinate_scales(game.start, at.decisions);
  ErrorEstimate estimate;
  for (int step = 0; step < 2; ++step) {
    if (!totals.empty()) add_scaled(totals, 1, solver.solve(found.excess[0]));
    const Vector before = std::move(found.decisions);
    found = respond(game, costs, before, {&totals, 1});
    if (found.undefined) return {.failure = Failure::kUndefined};
    estimate.rounding = resolution + 4 * scaled_norm(difference(found.decisions, before), scales);
  }
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const Block own = game.layout.block(player);
    if (found.last_moves[player] == 0 && own.size == 1) continue;
    const double move = found.last_moves[player] + kEpsilon;
    const Vector point = local_point(game, player, found.decisions, totals);
    estimate.rounding =
        std::max(estimate.rounding, move * condition_number(*costs[player], own.size, point));
  }
  estimate.direction = difference(found.decisions, at.decisions);
  estimate.distance = scaled_norm(estimate.direction, scales);
  return estimate;
}

std::optional<Objection> find_objection(const Game& game, const Costs& costs, const Residuals& at,
                                        double accuracy) {
  const Vector totals = totals_at(game, at.decisions);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (is_convex_quadratic(*costs[player], game.layout.block(player).size, totals.size()))
      continue;
    const auto found = in_local_game(game, costs, at, totals, player, [&](const auto&... local) {
      return nashnet::find_objection(local..., std::max(accuracy, at.error()));
    });
    if (found) return Objection{found->kind, player};
  }
  return std::nullopt;
}

Vector deviation_gains(const Game& game, const Costs& costs, const Residuals& at) {
  const Vector totals = totals_at(game, at.decisions);
  Vector gains;
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    gains.push_back(in_local_game(game, costs, at, totals, player, [](const auto&... local) {
      return nashnet::deviation_gains(local...).front();
    }));
  }
  return gains;
}

Vector cost_values(const Game& game, const Costs& costs, VectorView x) {
  const Vector totals = totals_at(game, x);
  Vector values;
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    values.push_back(costs[player]->value(local_point(game, player, x, totals)));
  }
  return values;
}

}  // namespace nashnet::aggregative
