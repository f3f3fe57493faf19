#include "core/verdict/smooth_game.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/active_piece.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

/// Bounds count as exact, so a row becomes one only if it is known this well, in the scales.
constexpr double kExactEnough = 1e-14;

}  // namespace

bool has_only_bounds(const Game& game, const Costs& costs, PlayerIndex player) {
  return game.costs[player].constraints.empty() && costs[player]->constraints().empty() &&
         costs[player]->kinks() == nullptr;
}

bool is_smooth(const Game& game, const Costs& costs) {
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (!has_only_bounds(game, costs, player)) return false;
  }
  return are_linear(game.shared);
}

// The tangents in a report already cover the constraints that the game gives its player.
LocalProblem local_problem(const Game& game, const Costs& costs, PlayerIndex player) {
  const Cost& cost = *costs[player];
  const bool is_covered = cost.access() == CostAccess::kReport && !cost.constraints().empty();
  return {costs[player], game.layout.block(player), game.box,
          is_covered ? std::vector<Constraint>() : game.costs[player].constraints};
}

SmoothGame::SmoothGame(const Game& whole, const Costs& whole_costs, VectorView x,
                       VectorView multipliers, VectorView prices)
    : game{.layout = whole.layout,
           .costs = std::vector<PlayerCost>(whole_costs.size()),
           .box = whole.box,
           .start = whole.start},
      own_multipliers(whole_costs.size()),
      whole_(&whole),
      whole_costs_(&whole_costs) {
  const ActivePiece shared = shared_piece(whole.shared, whole.box, x, multipliers, prices);
  game.shared = shared.rows;
  at.multipliers = shared.multipliers;
  shared_rows_ = shared.rows.size();
  const Vector shared_prices = shadow_prices(shared.rows, shared.multipliers, x.size());
  const Vector scales = coordinate_scales(whole.start, x);
  const double scale = std::ranges::max(scales);
  for (PlayerIndex player = 0; player < whole_costs.size(); ++player) {
    const Block own = whole.layout.block(player);
    ActivePiece piece;
    if (!has_only_bounds(whole, whole_costs, player)) {
      const LocalProblem problem = local_problem(whole, whole_costs, player);
      const BestResponse response = problem.respond(x, own.of(shared_prices), scale);
      if (!all_finite(response.point)) {
        at.undefined = player;
        return;
      }
      piece = problem.piece_at(x, response);
      if (problem.cost().access() != CostAccess::kReport) {
        own_multipliers[player] = response.multipliers;
        own_multipliers[player].resize(whole.costs[player].constraints.size());
      }
    }
    costs.push_back(cost_on_pieces(whole_costs[player], piece, shared.objective, own, x.size()));
    for (std::size_t row = 0; row < piece.rows.size(); ++row) {
      add_own_row(std::move(piece.rows[row]), piece.multipliers[row], own, scales);
    }
  }
  at = residuals_at(game, costs, x, Vector(at.multipliers));
}

void SmoothGame::add_own_row(Constraint row, double multiplier, Block own, VectorView scales) {
  if (row.terms.size() == 1 && own.contains(row.terms[0].operand)) {
    const auto [k, slope] = row.terms[0];
    const double limit = row.bound / slope;
    const double slack = kExactEnough * scales[k];
    double& lower = game.box.lower[k];
    double& upper = game.box.upper[k];
    const bool sets_lower = row.is_equality || slope < 0;
    const bool sets_upper = row.is_equality || slope > 0;
    const bool conflicts =
        (sets_lower && limit > upper + slack) || (sets_upper && limit < lower - slack);
    if (std::isfinite(limit) && row.error <= slack * std::abs(slope) && !conflicts) {
      if (sets_lower) lower = std::clamp(limit, lower, upper);
      if (sets_upper) upper = std::clamp(limit, lower, upper);
      return;
    }
  }
  row.owner = own;
  game.shared.push_back(std::move(row));
  at.multipliers.push_back(multiplier);
}

SmoothGame SmoothGame::moved_to(VectorView x, VectorView multipliers) const {
  Vector shared(multipliers.begin(), multipliers.end());
  shared.resize(shared_rows_);
  for (std::size_t row = 0; row < shared.size(); ++row) {
    if (!game.shared[row].is_equality) shared[row] = std::max(shared[row], 0.0);
  }
  const Vector prices = shadow_prices(game.shared, shared, x.size());
  shared.resize(whole_->shared.size());
  return {*whole_, *whole_costs_, x, shared, prices};
}

}  // namespace nashnet
