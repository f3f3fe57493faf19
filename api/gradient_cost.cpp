#include "api/gradient_cost.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/numerics/linear_algebra.hpp"

namespace nashnet {
namespace {

/// Near the cube root of a double's precision, which is best for a central difference.
constexpr double kRelativeStep = 0x1p-17;
constexpr int kShorterSteps = 4;
constexpr double kShortening = 64;
constexpr double kBend = 0.01;

}  // namespace

double difference_scale(double entry, double size) {
  return size > 0 ? std::ldexp(1.0, std::ilogb(std::max(std::abs(entry), std::min(size, 1.0)))) : 1;
}

GradientCost::GradientCost(api::Gradient gradient, Block own)
    : gradient_(std::move(gradient)), own_(own), last_gradient_(own.size) {}

Vector GradientCost::difference_steps(VectorView x) {
  const double size = largest_magnitude(x);
  Vector steps;
  for (const double entry : x) steps.push_back(kRelativeStep * difference_scale(entry, size));
  return steps;
}

VectorView GradientCost::evaluate(VectorView x) {
  if (!std::ranges::equal(std::as_bytes(x), std::as_bytes(VectorView(last_point_)))) {
    last_point_.clear();
    gradient_(x, last_gradient_);
    last_point_.assign(x.begin(), x.end());
  }
  return last_gradient_;
}

void GradientCost::gradient(VectorView x, std::span<double> own) {
  std::ranges::copy(evaluate(x), own.begin());
}

bool GradientCost::is_reachable(VectorView /*from*/, VectorView to) {
  return all_finite(evaluate(to));
}

void GradientCost::hessian(VectorView x, std::span<double> own_by_own) {
  differentiate(x, own_, own_by_own);
}

void GradientCost::jacobian(VectorView x, std::span<double> own_by_all) {
  differentiate(x, {0, x.size()}, own_by_all);
}

void GradientCost::differentiate(VectorView x, Block columns, std::span<double> own_by_columns) {
  const Vector steps = difference_steps(x);
  std::vector<Rounding> noise = rounding(x);
  noise.resize(own_.size);
  Vector point(x.begin(), x.end());
  Vector here(own_.size);
  gradient(x, here);
  Vector above(own_.size);
  Vector below(own_.size);
  for (std::size_t k = columns.offset; k < columns.end(); ++k) {
    double step = steps[k];
    // Beside a barrier the gradient bends within the step, which must then be shorter.
    for (int tries = 0; tries < kShorterSteps; ++tries, step /= kShortening) {
      point[k] = x[k] + step;
      gradient_(point, above);
      point[k] = x[k] - step;
      gradient_(point, below);
      point[k] = x[k];
      bool is_straight = true;
      for (std::size_t row = 0; row < own_.size; ++row) {
        const double forward = (above[row] - here[row]) / step;
        const double backward = (here[row] - below[row]) / step;
        // On a bound, the cost may be defined on one side only.
        const double one_sided = std::isfinite(forward) ? forward : backward;
        const double slope =
            std::isfinite(forward + backward) ? (forward + backward) / 2 : one_sided;
        own_by_columns[row * columns.size + k - columns.offset] = slope;
        const double allowed = kBend * std::abs(slope) + 8 * noise[row].error / step;
        is_straight = is_straight && std::abs(forward - backward) <= allowed;
      }
      if (is_straight) break;
    }
  }
}

CostMaker cost_from_gradient(api::Gradient gradient) {
  return [gradient = std::move(gradient)](const PrivateContext& context) {
    return std::make_shared<GradientCost>(gradient, context.layout.block(context.self));
  };
}

}  // namespace nashnet
