#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/game/constraint.hpp"

namespace nashnet {

/// How much of a cost can be evaluated here.
enum class CostAccess : std::uint8_t {
  kFormula,
  kGradient,  ///< Only its gradient, but at any point.
  kReport,    ///< Only a quadratic model at one point, with the coupling to others summed up.
};

/// Who else may be moving towards the edge of a cost's domain, unseen, while one step is taken.
enum class Movers : std::uint8_t { kNobody, kAll };

/// The effect of rounding on one entry of a gradient.
struct Rounding {
  double error = 0;
  /// The smallest of the terms that add up to its derivatives in the player's own coordinates.
  /// Far below their sum, such a term is lost in it.
  double smallest_term = kInfinity;
};

/// One player's cost as a function of the joint decision `x`. Where it is undefined the results
/// are not finite; nothing throws. Evaluation uses scratch space, so a Cost serves one thread.
class Cost {
 public:
  Cost() = default;
  Cost(const Cost&) = delete;
  Cost& operator=(const Cost&) = delete;
  virtual ~Cost() = default;

  /// NaN also for a cost of which only the gradient is known.
  virtual double value(VectorView x) = 0;
  /// The derivative in the player's own coordinates. Allocates nothing.
  virtual void gradient(VectorView x, std::span<double> own) = 0;
  /// The second derivative in the player's own coordinates: size x size, row by row.
  virtual void hessian(VectorView x, std::span<double> own_by_own) = 0;
  /// The derivative of the gradient in every coordinate: size x dimension, row by row.
  virtual void jacobian(VectorView x, std::span<double> own_by_all) = 0;
  /// Whether the gradient is affine, so that `jacobian` is the same everywhere.
  [[nodiscard]] virtual bool is_quadratic() const = 0;

  [[nodiscard]] virtual CostAccess access() const { return CostAccess::kFormula; }
  /// One entry an own coordinate; empty if it is not known how the gradient is computed.
  virtual std::vector<Rounding> rounding(VectorView /*x*/) { return {}; }

  [[nodiscard]] virtual bool is_defined_everywhere() const { return true; }
  /// Whether the cost, defined at `from`, is defined at `to` with no pole in between.
  virtual bool is_reachable(VectorView /*from*/, VectorView /*to*/) { return true; }
  /// 1 if the step keeps a safe distance from the edge of the domain. Otherwise the fraction of it
  /// to try instead.
  virtual double step_limit(VectorView from, VectorView to, Movers /*movers*/) {
    return is_reachable(from, to) ? 1 : 0.25;
  }

  /// The cost's program, if `gradient` leaves its kinks to a proximal step.
  [[nodiscard]] virtual const Program* kinks() const { return nullptr; }
  /// The player's constraints that come with a private cost, and not with the game.
  [[nodiscard]] const std::vector<Constraint>& constraints() const { return constraints_; }
  void set_constraints(std::vector<Constraint> constraints) {
    constraints_ = std::move(constraints);
  }

 private:
  std::vector<Constraint> constraints_;
};

/// One cost a player, in player order.
using Costs = std::vector<std::shared_ptr<Cost>>;

}  // namespace nashnet
