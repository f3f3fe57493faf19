#include "core/method/proximal_newton_step.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet {
namespace {

/// Where the curvature may vanish, a step is at most this many times the size of the decision.
constexpr double kLongestStep = 1e3;
/// The inner iteration ends when its squared residual has fallen by this factor.
constexpr double kInnerReduction = 1e-2;
constexpr int kInnerIterations = 100;
constexpr int kShortenings = 60;

VectorView row_of(const SquareMatrix& matrix, std::size_t row) {
  return matrix.entries().subspan(row * matrix.size(), matrix.size());
}

double quadratic_form(const SquareMatrix& matrix, VectorView x) {
  double sum = 0;
  for (std::size_t row = 0; row < x.size(); ++row) sum += x[row] * dot(row_of(matrix, row), x);
  return sum;
}

}  // namespace

ProximalNewtonStep::ProximalNewtonStep(LocalProblem& problem)
    : problem_(problem),
      own_(problem.own()),
      gradient_(own_.size),
      hessian_(own_.size),
      exact_hessian_(own_.size),
      steps_(own_.size),
      move_(own_.size),
      lookahead_(own_.size),
      slope_(own_.size) {}

bool ProximalNewtonStep::evaluate(VectorView start, VectorView estimate) {
  Cost& cost = problem_.cost();
  if (!cost.is_defined_everywhere() && !cost.is_reachable(start, estimate)) return false;
  problem_.gradient(estimate, gradient_);
  if (!all_finite(gradient_)) return false;

  if (!is_hessian_final_) problem_.hessian(estimate, exact_hessian_.entries());
  is_hessian_final_ = cost.is_quadratic();
  std::ranges::transform(exact_hessian_.entries(), hessian_.entries().begin(),
                         [](double entry) { return std::isfinite(entry) ? entry : 0; });
  for (std::size_t k = 0; k < own_.size; ++k) {
    const double flat = std::abs(gradient_[k]) / std::max(1.0, std::abs(estimate[own_.offset + k]));
    double& curvature = hessian_(k, k);
    curvature = std::abs(curvature);
    if (curvature == 0) curvature = std::isnormal(flat) ? flat : 1;
    if (!is_hessian_final_) curvature = std::max(curvature, flat / kLongestStep);
  }
  return true;
}

double ProximalNewtonStep::take(Vector& estimate, VectorView direction, const SquareMatrix& metric,
                                double caution) {
  origin_ = estimate;
  const bool is_diagonal = choose_steps(metric);
  problem_.proximal_step(estimate, direction, steps_);
  for (std::size_t k = 0; k < own_.size; ++k) {
    move_[k] = estimate[own_.offset + k] - origin_[own_.offset + k];
  }
  if (!is_diagonal) refine(estimate, direction, metric);
  return problem_.cost().is_quadratic() ? 1 : shorten(estimate, metric, caution);
}

// Gershgorin's bound on the metric scaled to a unit diagonal, which no choice of units changes.
bool ProximalNewtonStep::choose_steps(const SquareMatrix& metric) {
  bool is_diagonal = true;
  for (std::size_t row = 0; row < own_.size; ++row) {
    double bound = metric(row, row);
    for (std::size_t k = 0; k < own_.size; ++k) {
      if (k == row || metric(row, k) == 0) continue;
      bound += std::abs(metric(row, k)) * std::sqrt(metric(row, row) / metric(k, k));
      is_diagonal = false;
    }
    steps_[row] = 1 / bound;
  }
  return is_diagonal;
}

// Accelerated proximal gradient steps on the model, since the local problem takes only a diagonal
// metric. They cost arithmetic, where an ill-conditioned block would otherwise cost rounds.
void ProximalNewtonStep::refine(Vector& estimate, VectorView direction,
                                const SquareMatrix& metric) {
  const VectorView origin = own_.of(origin_);
  const std::span<double> point(&estimate[own_.offset], own_.size);
  double first_residual = 0;
  for (std::size_t k = 0; k < own_.size; ++k) first_residual += move_[k] * move_[k] / steps_[k];

  lookahead_ = move_;
  for (int iteration = 1; iteration <= kInnerIterations; ++iteration) {
    for (std::size_t k = 0; k < own_.size; ++k) {
      slope_[k] = direction[k] + dot(row_of(metric, k), lookahead_);
      point[k] = origin[k] + lookahead_[k];
    }
    problem_.proximal_step(estimate, slope_, steps_);

    const double momentum = iteration / (iteration + 3.0);
    double residual = 0;
    double rounding = 0;
    for (std::size_t k = 0; k < own_.size; ++k) {
      const double next = point[k] - origin[k];
      residual += (next - lookahead_[k]) * (next - lookahead_[k]) / steps_[k];
      rounding += 16 * kEpsilon * kEpsilon * point[k] * point[k] / steps_[k];
      lookahead_[k] = next + momentum * (next - move_[k]);
      move_[k] = next;
    }
    const bool is_solved = residual <= std::max(kInnerReduction * first_residual, rounding);
    if (is_solved || !(quadratic_form(metric, move_) > 0)) return;
  }
}

double ProximalNewtonStep::shorten(Vector& estimate, const SquareMatrix& metric, double caution) {
  Cost& cost = problem_.cost();
  const double allowed = std::abs(quadratic_form(metric, move_));
  double length = 1;
  for (int tries = 0; tries < kShortenings; ++tries) {
    const double limit =
        cost.is_defined_everywhere() ? 1 : cost.step_limit(origin_, estimate, Movers::kAll);
    if (limit < 1) {
      length *= 0.9 * limit / caution;
    } else {
      problem_.gradient(estimate, slope_);
      add_scaled(slope_, -1, gradient_);
      const double rise = dot(slope_, move_);
      if (rise <= allowed) return length;
      length *= std::isfinite(rise) ? std::clamp(allowed / rise, 0.1, 0.5) : 0.1;
    }
    for (std::size_t k = 0; k < own_.size; ++k) {
      estimate[own_.offset + k] = origin_[own_.offset + k] + length * move_[k];
    }
  }
  estimate = origin_;
  return 0;
}

}  // namespace nashnet
