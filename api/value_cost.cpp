#include "api/value_cost.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

/// Near the fifth root of a double's precision, which is best for a difference of fourth order.
constexpr double kFirstStep = 0x1p-10;
constexpr double kOneSidedStep = 0x1p-17;
constexpr int kStepsTried = 8;
constexpr double kStepRatio = 8;
/// A step is short enough if the curvature changes by less than this fraction along it,
constexpr double kCurvatureChange = 0x1p-7;
/// or the slope by less than this.
constexpr double kSlopeChange = 0x1p-16;

struct Slope {
  double value = kNotANumber;
  double error = 0;
};

/// The derivative of `cost` in coordinate `k` of `x`, where its value is `here`.
Slope partial_derivative(const CostFunction& cost, Vector x, std::size_t k, double here) {
  const double centre = x[k];
  const double scale = difference_scale(x, k);
  const auto at = [&](double move) {
    x[k] = centre + move;
    return cost(x);
  };
  Slope slope;
  double step = kFirstStep * scale;
  for (int tries = 0; tries < kStepsTried; ++tries, step /= kStepRatio) {
    const double above = at(step);
    const double below = at(-step);
    const double near = (above - below) / (2 * step);
    const double far = (at(2 * step) - at(-2 * step)) / (4 * step);
    if (!std::isfinite(near + far)) continue;
    const double change = std::abs(near - far);
    const double bend = std::abs(above - 2 * here + below) / step;
    // The cost's terms may cancel, and are then about as large as its slope and bend imply.
    const double terms = std::abs(here) + (std::abs(near) + bend / step * scale) * scale;
    const double noise = 2 * kEpsilon * terms / step;
    const double allowed = kCurvatureChange * bend + kSlopeChange * std::abs(near);
    // Richardson's extrapolation leaves the square of the relative change in curvature.
    const double left = change > noise ? std::min(1.0, std::pow(change / (bend + noise), 2)) : 0;
    slope = {near + (near - far) / 3, noise + left * change};
    if (change <= allowed + 4 * noise) return slope;
  }
  if (std::isfinite(slope.value)) return slope;
  // On the edge of its domain, the cost has only one side.
  for (const double move : {kOneSidedStep * scale, -kOneSidedStep * scale}) {
    const double near = (at(move) - here) / move;
    const double far = (at(2 * move) - here) / (2 * move);
    if (std::isfinite(near + far)) return {2 * near - far, std::abs(near - far)};
  }
  return slope;
}

std::vector<Slope> differences(const CostFunction& cost, VectorView x, Block own) {
  std::vector<Slope> slopes(own.size);
  const double here = cost(x);
  for (std::size_t k = 0; k < own.size && std::isfinite(here); ++k) {
    slopes[k] = partial_derivative(cost, {x.begin(), x.end()}, own.offset + k, here);
  }
  return slopes;
}

class ValueAndGradientCost final : public GradientCost {
 public:
  ValueAndGradientCost(CostFunction value, api::Gradient gradient, Block own)
      : GradientCost(std::move(gradient), own), value_(std::move(value)) {}

  double value(VectorView x) override { return value_(x); }

 private:
  CostFunction value_;
};

class ValueCost final : public GradientCost {
 public:
  ValueCost(CostFunction value, Block own)
      : GradientCost(
            [this](VectorView x, std::span<double> gradient) {
              std::ranges::transform(differences(value_, x, block_), gradient.begin(),
                                     &Slope::value);
            },
            own, kFirstStep),
        value_(std::move(value)),
        block_(own) {}

  double value(VectorView x) override { return value_(x); }

  std::vector<Rounding> rounding(VectorView x) override {
    std::vector<Rounding> entries;
    for (const Slope& slope : differences(value_, x, block_)) entries.push_back({slope.error});
    return entries;
  }

 private:
  CostFunction value_;
  Block block_;
};

}  // namespace

CostMaker cost_from_function(CostFunction value, api::Gradient gradient) {
  return [value = std::move(value), gradient = std::move(gradient)](
             const std::vector<std::string>& /*names*/, const Layout& layout,
             PlayerIndex self) -> std::shared_ptr<Cost> {
    if (!gradient) return std::make_shared<ValueCost>(value, layout.block(self));
    return std::make_shared<ValueAndGradientCost>(value, gradient, layout.block(self));
  };
}

}  // namespace nashnet
