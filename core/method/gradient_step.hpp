#pragma once

#include "core/game/local_problem.hpp"

namespace nashnet {

/// The proximal gradient step on a player's own entries of its estimate. It has two halves because
/// Euler reads the gradient before the estimate is mixed.
class GradientStep {
 public:
  explicit GradientStep(LocalProblem& problem) : problem_(problem), gradient_(problem.own().size) {}

  /// One step size an own coordinate. With `keeps_to_domain`, a step is shortened so as to stay
  /// where the cost is defined.
  void configure(Vector steps, bool keeps_to_domain);
  void evaluate(VectorView estimate);
  void take(std::span<double> estimate);

 private:
  void shorten(VectorView from, std::span<double> to, Movers movers) const;

  LocalProblem& problem_;
  Vector steps_;
  bool keeps_to_domain_ = false;
  Vector gradient_;
  Vector evaluated_at_;
  Vector mixed_;
};

}  // namespace nashnet
