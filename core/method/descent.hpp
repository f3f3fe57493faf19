#pragma once

#include <algorithm>

#include "core/error.hpp"
#include "core/method/method.hpp"

namespace nashnet {

/// The projected gradient step on a player's own entries, which the paper's rules all share.
/// It has two halves because Euler reads the gradient before the estimate is mixed.
class Descent {
 public:
  Descent(const Share& share, Cost& cost)
      : cost_(cost), own_(share.layout.block(share.self)), gradient_(own_.size) {
    for (std::size_t k = own_.offset; k < own_.end(); ++k) {
      bounds_.lower.push_back(share.box.lower[k]);
      bounds_.upper.push_back(share.box.upper[k]);
    }
  }

  void evaluate(VectorView estimate) { cost_.gradient(estimate, gradient_); }

  void take(Vector& estimate, double step) const {
    for (std::size_t k = 0; k < own_.size; ++k) {
      double& entry = estimate[own_.offset + k];
      // std::clamp lets NaN through, so an undefined gradient is noticed and not hidden.
      entry = std::clamp(entry - step * gradient_[k], bounds_.lower[k], bounds_.upper[k]);
    }
  }

 private:
  Cost& cost_;
  Block own_;
  Box bounds_;
  Vector gradient_;
};

inline void require_state_size(const MethodState& state, std::size_t size) {
  if (state.own.size() != size) throw RunError("a saved state does not fit this game");
}

}  // namespace nashnet
