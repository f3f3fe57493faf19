#include "api/gradient_cost.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nashnet {
namespace {

/// Near the cube root of a double's precision, which is best for a central difference.
constexpr double kRelativeStep = 0x1p-17;

}  // namespace

GradientCost::GradientCost(api::Gradient gradient, Block own)
    : gradient_(std::move(gradient)), own_(own) {}

void GradientCost::curvature(VectorView x, std::span<double> own_by_own) {
  differentiate(x, own_, own_by_own);
}

void GradientCost::jacobian(VectorView x, std::span<double> own_by_all) {
  differentiate(x, {0, x.size()}, own_by_all);
}

void GradientCost::differentiate(VectorView x, Block columns, std::span<double> own_by_columns) {
  Vector point(x.begin(), x.end());
  Vector here(own_.size);
  Vector above(own_.size);
  Vector below(own_.size);
  gradient_(x, here);
  for (std::size_t k = columns.offset; k < columns.end(); ++k) {
    const double step = kRelativeStep * std::max(1.0, std::abs(x[k]));
    point[k] = x[k] + step;
    gradient_(point, above);
    point[k] = x[k] - step;
    gradient_(point, below);
    point[k] = x[k];
    for (std::size_t row = 0; row < own_.size; ++row) {
      const double forward = (above[row] - here[row]) / step;
      const double backward = (here[row] - below[row]) / step;
      // On a bound, the cost may be defined on one side only.
      const double one_sided = std::isfinite(forward) ? forward : backward;
      own_by_columns[row * columns.size + k - columns.offset] =
          std::isfinite(forward + backward) ? (forward + backward) / 2 : one_sided;
    }
  }
}

}  // namespace nashnet
