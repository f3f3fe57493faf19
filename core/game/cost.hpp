#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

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
  virtual void curvature(VectorView x, std::span<double> own_by_own) = 0;
  /// The derivative of the gradient in every coordinate: size x dimension, row by row.
  virtual void jacobian(VectorView x, std::span<double> own_by_all) = 0;
  /// Whether the gradient is affine, so that `jacobian` is the same everywhere.
  [[nodiscard]] virtual bool is_quadratic() const = 0;
};

/// One cost a player, in player order.
using Costs = std::vector<std::shared_ptr<Cost>>;

}  // namespace nashnet
