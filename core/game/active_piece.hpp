#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/game/game.hpp"

namespace nashnet {

/// The smooth problem with linear constraints that agrees, around a solution, with one that has
/// kinks and nonlinear constraints. It is the subproblem of sequential quadratic programming.
///
/// A proximal step's multipliers say which branch of each kink is in force. The ties, which keep
/// the other branches below it, and the constraints are replaced by their tangents.
struct ActivePiece {
  std::vector<Constraint> rows;  ///< One for each constraint, and then the ties.
  Vector multipliers;            ///< One a row.
  /// The cost on those branches, if it was given, plus the curvature that the tangents lack:
  /// sum(multiplier * (row - tangent)). Empty if that is nothing.
  Program objective;
};

/// The first three arguments are those of the ProximalOperator that stepped from `x` to `point`
/// with `multipliers`. If those end after the constraints', each kink stays on its branch at `x`.
ActivePiece active_piece(const Program* cost, std::span<const Constraint> constraints, Block block,
                         VectorView x, VectorView point, VectorView multipliers);

/// That of the shared constraints, from what a method says of them in its Iterate.
ActivePiece shared_piece(std::span<const Constraint> shared, const Box& box, VectorView x,
                         VectorView multipliers, VectorView prices);

/// `cost` with the objectives of its player's pieces added, the first in place of its kinks. Only
/// the derivatives change.
std::shared_ptr<Cost> cost_on_pieces(std::shared_ptr<Cost> cost, const ActivePiece& own_piece,
                                     const Program& shared_objective, Block own,
                                     std::size_t dimension);

}  // namespace nashnet
