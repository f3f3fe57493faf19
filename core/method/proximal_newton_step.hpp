#pragma once

#include "core/game/local_problem.hpp"
#include "core/numerics/linear_algebra.hpp"

namespace nashnet {

/// A damped proximal Newton step on a player's own entries of its estimate, for a method that gets
/// no step size from the coordinator. It keeps nothing from one step to the next.
class ProximalNewtonStep {
 public:
  explicit ProximalNewtonStep(LocalProblem& problem);

  /// False if the cost is undefined at `estimate`, or has a pole between `start` and there.
  [[nodiscard]] bool evaluate(VectorView start, VectorView estimate);
  [[nodiscard]] const Vector& gradient() const { return gradient_; }
  /// With a positive diagonal, also where the cost is flat or curves down.
  [[nodiscard]] const SquareMatrix& hessian() const { return hessian_; }

  /// Moves the evaluated `estimate` by the d that about minimises direction' d + d' metric d / 2
  /// within the player's constraints and across its kinks. The move is cut short where the cost
  /// curves more than `metric`, and near the edge of its domain, there `caution` times further.
  /// Returns the share of the move that was made.
  double take(Vector& estimate, VectorView direction, const SquareMatrix& metric, double caution);

 private:
  [[nodiscard]] bool choose_steps(const SquareMatrix& metric);
  void refine(Vector& estimate, VectorView direction, const SquareMatrix& metric);
  double shorten(Vector& estimate, const SquareMatrix& metric, double caution);

  LocalProblem& problem_;
  Block own_;
  Vector gradient_;
  SquareMatrix hessian_;
  SquareMatrix exact_hessian_;
  bool is_hessian_final_ = false;

  Vector origin_;  ///< The estimate before the move.
  Vector steps_;
  Vector move_;
  Vector lookahead_;
  Vector slope_;
};

}  // namespace nashnet
