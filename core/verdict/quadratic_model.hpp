#pragma once

#include "core/game/cost.hpp"
#include "core/game/game.hpp"
#include "core/numerics/linear_algebra.hpp"

namespace nashnet {

/// What the shared constraints add to each coordinate's gradient: A^T * multipliers.
Vector shadow_prices(const Game& game, VectorView multipliers);

/// One player's choice to second order, while the others stay at `x`. Nothing that it gives in
/// the decision's units changes when costs and prices are rescaled.
class QuadraticModel {
 public:
  /// `x` and `prices` are joint vectors, and `scale` is the size of a decision. All arguments
  /// outlive the problem.
  QuadraticModel(const Game& game, PlayerIndex player, Cost& cost, VectorView x, VectorView prices,
                 double scale);

  /// Of the cost plus the prices. The other members need it to be finite.
  [[nodiscard]] const Vector& gradient() const { return gradient_; }
  [[nodiscard]] bool is_convex() const { return is_convex_; }
  /// The second derivative in own coordinate k; 0 where it is infinite or negligible.
  [[nodiscard]] double curvature(std::size_t k) const { return curvature_(k, k); }
  [[nodiscard]] const SquareMatrix& hessian() const { return curvature_; }
  /// The second derivative along `direction`; 0 where it is only rounding.
  [[nodiscard]] double curvature_along(VectorView direction) const;
  /// The positive amount of gradient that counts as one unit of distance in own coordinate k.
  [[nodiscard]] double stiffness(std::size_t k) const;
  /// The move to the best response within the bounds: one projected Newton step.
  [[nodiscard]] Vector newton_step() const;
  /// What `move` saves, by the second-order model.
  [[nodiscard]] double saving(VectorView move) const;

 private:
  void drop_unusable_curvature();
  [[nodiscard]] double flat_stiffness(std::size_t k) const;
  [[nodiscard]] double within_bounds(std::size_t k, double move) const;
  [[nodiscard]] double slope_after(VectorView move, std::size_t k) const;
  void minimise_over(const std::vector<std::size_t>& free, Vector& move) const;

  const Box& box_;
  Block own_;
  Cost& cost_;
  VectorView x_;
  VectorView prices_;
  double scale_;
  Vector gradient_;
  SquareMatrix curvature_;
  bool is_convex_ = true;
  mutable Vector jacobian_;  ///< Filled only if a flat direction needs it.
};

}  // namespace nashnet
