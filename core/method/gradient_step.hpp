#pragma once

#include "core/error.hpp"
#include "core/method/method.hpp"

namespace nashnet {

/// The projected gradient step on a player's own entries, which the paper's rules all share.
/// It has two halves because Euler reads the gradient before the estimate is mixed.
///
/// Unless the user gave every gain, a step is shortened so as to stay in the cost's domain.
class GradientStep {
 public:
  GradientStep(const PlayerConfig& config, Cost& cost);

  void configure(const Gains& gains);
  void evaluate(VectorView estimate);
  void take(Vector& estimate);

 private:
  void descend(Vector& estimate, double fraction) const;
  void shorten(const Vector& from, Vector& to, Movers movers) const;

  Cost& cost_;
  Block own_;
  Box bounds_;
  Vector steps_;
  bool keeps_to_domain_ = false;
  Vector gradient_;
  Vector evaluated_at_;
  Vector mixed_;
};

inline void require_state_size(const MethodState& state, std::size_t size) {
  if (state.own.size() != size) throw RunError("a saved state does not fit this game");
}

}  // namespace nashnet
