#pragma once

#include <memory>
#include <span>

#include "core/game/cost.hpp"
#include "core/game/game.hpp"

namespace nashnet {

/// One player's problem: its cost and its feasible set. `x` is always a joint decision.
class LocalProblem {
 public:
  /// Only the entries `own` of `box` are kept.
  LocalProblem(std::shared_ptr<Cost> cost, Block own, const Box& box);

  [[nodiscard]] Block own() const { return own_; }
  [[nodiscard]] Cost& cost() const { return *cost_; }

  void gradient(VectorView x, std::span<double> own) const { cost_->gradient(x, own); }
  void hessian(VectorView x, std::span<double> own_by_own) const { cost_->hessian(x, own_by_own); }

  /// Moves the player's entries of `x` to the feasible point that is nearest to
  /// x - steps * gradient, where coordinate k's square counts 1 / steps[k]. NaN is passed on.
  void proximal_step(std::span<double> x, VectorView gradient, VectorView steps) const;
  /// Moves the player's entries of `x` to the nearest feasible point.
  void project(std::span<double> x) const;

 private:
  std::shared_ptr<Cost> cost_;
  Block own_;
  Box bounds_;
};

}  // namespace nashnet
