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
/// A step is short enough if the third and fourth differences are below these fractions of the
/// second, or the last fraction of the first.
constexpr double kThirdOverSecond = 0x1p-7;
constexpr double kFourthOverSecond = 0x1p-10;
constexpr double kHigherOverFirst = 0x1p-16;

struct Slope {
  double value = kNotANumber;
  double error = kInfinity;
  double step = 0;  ///< The one that was found short enough, if any was.
};

/// A cost along one coordinate, around a point.
class CostAlongAxis {
 public:
  CostAlongAxis(const CostFunction& cost, VectorView x, std::size_t k, double here)
      : cost_(cost),
        x_(x.begin(), x.end()),
        k_(k),
        centre_(x[k]),
        here_(here),
        scale_(difference_scale(centre_, largest_magnitude(x))) {}

  Slope slope() {
    const Slope fine = central(kFirstStep * scale_);
    if (!std::isfinite(fine.value)) return one_sided();
    if (scale_ >= 1) return fine;
    // Small decisions may be the game's units, or just near 0, where rounding hides short steps.
    const Slope coarse = central(kFirstStep, /*shortest=*/kStepRatio * fine.step);
    const bool is_better = coarse.step > 0 && coarse.error < fine.error / kStepRatio &&
                           std::abs(coarse.value - fine.value) <= 4 * fine.error;
    return is_better ? coarse : fine;
  }

 private:
  double at(double move) {
    x_[k_] = centre_ + move;
    return cost_(x_);
  }

  /// Richardson's extrapolation, at the longest step along which the cost is almost a parabola.
  Slope central(double step, double shortest = 0) {
    Slope slope;
    for (int tries = 0; tries < kStepsTried && step >= shortest; ++tries, step /= kStepRatio) {
      const double above = at(step);
      const double below = at(-step);
      const double far_above = at(2 * step);
      const double far_below = at(-2 * step);
      // Each difference is in the units of a slope.
      const double first = (above - below) / (2 * step);
      const double second = (above - 2 * here_ + below) / step;
      const double third = first - (far_above - far_below) / (4 * step);
      const double fourth = std::abs(second - (far_above - 2 * here_ + far_below) / (4 * step));
      if (!std::isfinite(third + fourth)) continue;
      // The cost's terms may cancel, and are then about as large as its derivatives imply.
      const double terms = std::max(std::abs(above), std::abs(below)) +
                           (std::abs(first) + std::abs(second) / step * scale_) * scale_;
      const double noise = 2 * kEpsilon * terms / step;
      const double slack = kHigherOverFirst * std::abs(first) + 4 * noise;
      slope = {first + third / 3, noise + std::abs(third)};
      if (std::abs(third) > kThirdOverSecond * std::abs(second) + slack ||
          fourth > kFourthOverSecond * std::abs(second) + slack) {
        continue;
      }
      // What the extrapolation leaves is smaller by the square of the step over the cost's length.
      const double bend = std::abs(second) + slack;
      const double left = bend > 0 ? std::max(std::pow(third / bend, 2), fourth / bend) : 0;
      return {slope.value, noise + std::min(left, 1.0) * std::abs(third), step};
    }
    return slope;
  }

  /// On the edge of its domain, the cost has only one side.
  Slope one_sided() {
    for (const double move : {kOneSidedStep * scale_, -kOneSidedStep * scale_}) {
      const double near = (at(move) - here_) / move;
      const double far = (at(2 * move) - here_) / (2 * move);
      const double noise = 4 * kEpsilon * std::abs(here_ / move);
      if (std::isfinite(near + far)) return {2 * near - far, std::abs(near - far) + noise};
    }
    return {};
  }

  const CostFunction& cost_;
  Vector x_;
  std::size_t k_;
  double centre_;
  double here_;
  double scale_;
};

std::vector<Slope> differences(const CostFunction& cost, VectorView x, Block own) {
  std::vector<Slope> slopes(own.size);
  const double here = cost(x);
  for (std::size_t k = 0; k < own.size && std::isfinite(here); ++k) {
    slopes[k] = CostAlongAxis(cost, x, own.offset + k, here).slope();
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
            own),
        value_(std::move(value)),
        block_(own) {}

  double value(VectorView x) override { return value_(x); }

  std::vector<Rounding> rounding(VectorView x) override {
    std::vector<Rounding> entries;
    for (const Slope& slope : differences(value_, x, block_)) entries.push_back({slope.error});
    return entries;
  }

 private:
  Vector difference_steps(VectorView x) override {
    const double size = largest_magnitude(x);
    // Near 0, the gradient may have needed longer steps than the decisions' size suggests.
    const double least =
        size < 1 ? std::ranges::min(differences(value_, x, block_), {}, &Slope::step).step : 0;
    Vector steps;
    for (const double entry : x) {
      steps.push_back(std::max(least, kFirstStep * difference_scale(entry, size)));
    }
    return steps;
  }

  CostFunction value_;
  Block block_;
};

}  // namespace

CostMaker cost_from_function(CostFunction value, api::Gradient gradient) {
  return [value = std::move(value),
          gradient = std::move(gradient)](const PrivateContext& context) -> std::shared_ptr<Cost> {
    const Block own = context.layout.block(context.self);
    if (!gradient) return std::make_shared<ValueCost>(value, own);
    return std::make_shared<ValueAndGradientCost>(value, gradient, own);
  };
}

}  // namespace nashnet
