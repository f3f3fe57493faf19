#include "core/method/gradient_step.hpp"

#include <algorithm>
#include <utility>

namespace nashnet {

void GradientStep::configure(Vector steps, bool keeps_to_domain) {
  steps_ = std::move(steps);
  keeps_to_domain_ = keeps_to_domain && !problem_.cost().is_defined_everywhere();
}

void GradientStep::evaluate(VectorView estimate) {
  problem_.gradient(estimate, gradient_);
  if (keeps_to_domain_) evaluated_at_.assign(estimate.begin(), estimate.end());
}

void GradientStep::take(std::span<double> estimate) {
  if (keeps_to_domain_) mixed_.assign(estimate.begin(), estimate.end());
  problem_.proximal_step(estimate, gradient_, steps_);
  if (!keeps_to_domain_ || problem_.cost().step_limit(evaluated_at_, estimate, Movers::kAll) == 1) {
    return;
  }
  // Mixing only shows what the others have done already, so it may go nearer to the edge.
  problem_.project(mixed_);
  shorten(evaluated_at_, mixed_, Movers::kNobody);
  std::ranges::copy(mixed_, estimate.begin());
  problem_.proximal_step(estimate, gradient_, steps_);
  shorten(mixed_, estimate, Movers::kAll);
}

// The limit is exact for a linear edge. Where it is not, each try cuts deeper than the last.
void GradientStep::shorten(VectorView from, std::span<double> to, Movers movers) const {
  Cost& cost = problem_.cost();
  for (const double margin : {0.99, 0.5, 0.1, 1e-2, 1e-4, 1e-8}) {
    const double limit = cost.step_limit(from, to, movers);
    if (limit == 1) return;
    for (std::size_t k = 0; k < to.size(); ++k) {
      to[k] = from[k] + margin * limit * (to[k] - from[k]);
    }
  }
  if (cost.step_limit(from, to, movers) < 1) std::ranges::copy(from, to.begin());
}

}  // namespace nashnet
