#include "core/method/gradient_step.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet {

GradientStep::GradientStep(const PlayerConfig& config, Cost& cost)
    : cost_(cost), own_(config.layout.block(config.self)), gradient_(own_.size) {
  for (std::size_t k = own_.offset; k < own_.end(); ++k) {
    bounds_.lower.push_back(config.box.lower[k]);
    bounds_.upper.push_back(config.box.upper[k]);
  }
}

void GradientStep::configure(const Gains& gains) {
  if (!gains.step_scales.empty() && gains.step_scales.size() != own_.size) {
    throw RunError("the step sizes do not fit this player");
  }
  steps_.assign(own_.size, gains.step);
  for (std::size_t k = 0; k < gains.step_scales.size(); ++k) steps_[k] *= gains.step_scales[k];
  keeps_to_domain_ = !gains.is_exact_euler() && !cost_.is_defined_everywhere();
}

void GradientStep::evaluate(VectorView estimate) {
  cost_.gradient(estimate, gradient_);
  if (keeps_to_domain_) evaluated_at_.assign(estimate.begin(), estimate.end());
}

void GradientStep::take(Vector& estimate) {
  if (keeps_to_domain_) mixed_ = estimate;
  descend(estimate, 1);
  if (!keeps_to_domain_ || cost_.step_limit(evaluated_at_, estimate, Movers::kAll) == 1) return;
  // Mixing only brings news of what the others have done, so it may go nearer to the edge.
  descend(mixed_, 0);
  shorten(evaluated_at_, mixed_, Movers::kNobody);
  estimate = mixed_;
  descend(estimate, 1);
  shorten(mixed_, estimate, Movers::kAll);
}

void GradientStep::descend(Vector& estimate, double fraction) const {
  for (std::size_t k = 0; k < own_.size; ++k) {
    double& entry = estimate[own_.offset + k];
    // std::clamp lets NaN through, so an undefined gradient is noticed and not hidden.
    entry =
        std::clamp(entry - fraction * steps_[k] * gradient_[k], bounds_.lower[k], bounds_.upper[k]);
  }
}

// The limit is exact for a linear edge. Where it is not, each try cuts deeper than the last.
void GradientStep::shorten(const Vector& from, Vector& to, Movers movers) const {
  for (const double margin : {0.99, 0.5, 0.1, 1e-2, 1e-4, 1e-8}) {
    const double limit = cost_.step_limit(from, to, movers);
    if (limit == 1) return;
    for (std::size_t k = 0; k < to.size(); ++k)
      to[k] = from[k] + margin * limit * (to[k] - from[k]);
  }
  if (cost_.step_limit(from, to, movers) < 1) to = from;
}

}  // namespace nashnet
