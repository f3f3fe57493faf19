#include "core/game/local_problem.hpp"

#include <algorithm>
#include <utility>

namespace nashnet {

LocalProblem::LocalProblem(std::shared_ptr<Cost> cost, Block own, const Box& box)
    : cost_(std::move(cost)), own_(own) {
  bounds_.lower.assign(own.of(box.lower).begin(), own.of(box.lower).end());
  bounds_.upper.assign(own.of(box.upper).begin(), own.of(box.upper).end());
}

void LocalProblem::proximal_step(std::span<double> x, VectorView gradient, VectorView steps) const {
  for (std::size_t k = 0; k < own_.size; ++k) x[own_.offset + k] -= steps[k] * gradient[k];
  project(x);
}

void LocalProblem::project(std::span<double> x) const {
  for (std::size_t k = 0; k < own_.size; ++k) {
    double& entry = x[own_.offset + k];
    entry = std::clamp(entry, bounds_.lower[k], bounds_.upper[k]);
  }
}

}  // namespace nashnet
