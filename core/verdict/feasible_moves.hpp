#pragma once

#include <vector>

#include "core/numerics/linear_algebra.hpp"
#include "core/verdict/residuals.hpp"

namespace nashnet {

/// The moves that one player may make alone, within its bounds and the shared constraints.
class FeasibleMoves {
 public:
  FeasibleMoves(const Game& game, const Residuals& at, PlayerIndex player);

  /// How far the player can go along `direction`, which keeps the equalities.
  [[nodiscard]] double reach(VectorView direction) const;
  /// A basis of the moves that keep the equalities, and one of those that keep every priced row.
  [[nodiscard]] std::vector<Vector> directions() const;

  /// The second-order necessary condition: `hessian` is positive semidefinite on the moves along
  /// which the cost does not rise at first order.
  [[nodiscard]] bool is_local_minimum(const SquareMatrix& hessian) const;
  /// A sufficient condition for a quadratic cost, and exact for one coordinate: up to the far side
  /// of the feasible set, the slope against each binding limit outweighs the downward curvature.
  [[nodiscard]] bool is_global_minimum(SquareMatrix hessian) const;

 private:
  /// normal . move <= slack, or == 0.
  struct Limit {
    Vector normal;
    double slack = 0;
    double price = 0;  ///< The multiplier, if it binds.
    bool is_equality = false;
  };

  [[nodiscard]] double furthest_from(const Limit& limit) const;
  [[nodiscard]] std::vector<Vector> null_space(bool keeps_priced) const;

  std::vector<Limit> rows_;  ///< The shared constraints that the player appears in.
  Vector down_;              ///< The room to each coordinate's bounds.
  Vector up_;
  Vector bound_prices_;  ///< The slope of each coordinate that is pressed against a bound.
};

}  // namespace nashnet
