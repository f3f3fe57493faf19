#include "core/game/convexity.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "core/game/evaluator.hpp"
#include "core/numerics/low_rank_system.hpp"

namespace nashnet {
namespace {

using Node = Evaluator::Node;

/// How far samples lie from the start, in units of its size.
constexpr auto kReaches = std::to_array<double>({0.1, 1, 1, 4, 10, 30, 100, 1e3, 1e6});
constexpr int kSamplesPerReach = 4;
constexpr int kBisections = 50;
constexpr std::size_t kCrossingsPerKink = 6;
/// Curvature this much smaller than its terms is rounding.
constexpr double kRounding = 1e-9;

/// Two points that differ only in the variables.
struct Segment {
  Vector from;
  Vector to;
};

std::vector<Segment> sample_segments(const TestRegion& region) {
  std::minstd_rand random(1);
  const auto draw = [&](std::size_t k, double reach) {
    const double radius = reach * std::max(1.0, std::abs(region.start[k]));
    const double low = std::max(region.box.lower[k], region.start[k] - radius);
    const double high = std::min(region.box.upper[k], region.start[k] + radius);
    return low + (high - low) * static_cast<double>(random()) / std::minstd_rand::max();
  };
  std::vector<Segment> segments;
  for (const double reach : kReaches) {
    for (int sample = 0; sample < kSamplesPerReach; ++sample) {
      Segment segment{region.start, region.start};
      // Half of them leave the others where they start, and one of those the variables too.
      for (std::size_t k = 0; k < region.start.size(); ++k) {
        const bool is_variable = region.variables.contains(k);
        if (is_variable ? sample > 0 : sample % 2 == 1) segment.from[k] = draw(k, reach);
        segment.to[k] = is_variable ? draw(k, reach) : segment.from[k];
      }
      segments.push_back(std::move(segment));
    }
  }
  return segments;
}

class ConvexityTest {
 public:
  ConvexityTest(const Program& program, const TestRegion& region)
      : evaluator_(std::array{&program}, region.variables, Evaluator::Kinks::kLifted),
        segments_(sample_segments(region)) {}

  [[nodiscard]] const std::vector<Evaluator::Kink>& kinks() const { return evaluator_.kinks(); }

  /// Whether the arguments of maxima are convex, and those of norms affine.
  std::optional<Nonconvexity> check_arguments() {
    return at_each_sample([&]() -> std::optional<Nonconvexity> {
      for (const Evaluator::Kink& kink : kinks()) {
        for (const Node argument : kink.arguments) {
          // A norm rises with the size of an argument, which may be convex if it is not negative.
          const double sign = kink.is_norm && evaluator_.value(argument) < 0 ? -1 : 1;
          if (kink.is_norm && evaluator_.value(argument) == 0) continue;
          if (auto found = check(argument, sign))
            return Nonconvexity{found->kink.value_or(kink.ordinal)};
        }
      }
      return std::nullopt;
    });
  }

  std::optional<Nonconvexity> check_result(double sign) {
    return at_each_sample([&] { return check(evaluator_.result(0), sign); });
  }

  std::optional<Nonconvexity> check_weights() {
    std::vector<bool> is_ever_negative(kinks().size());
    std::vector<bool> is_ever_positive(kinks().size());
    std::vector<std::vector<const Segment*>> crossings(kinks().size());
    for (const Segment& segment : segments_) {
      evaluator_.evaluate(segment.from);
      std::vector<Evaluator::Branch> before;
      for (std::size_t k = 0; k < kinks().size(); ++k) before.push_back(evaluator_.branch(k));
      if (!find_weights(segment.to)) continue;
      for (std::size_t k = 0; k < kinks().size(); ++k) {
        if (weight(k) < 0) is_ever_negative[k] = true;
        if (weight(k) > 0) is_ever_positive[k] = true;
        if (evaluator_.branch(k) != before[k] && crossings[k].size() < kCrossingsPerKink) {
          crossings[k].push_back(&segment);
        }
      }
    }
    for (std::size_t k = 0; k < kinks().size(); ++k) {
      if (!is_ever_negative[k]) continue;
      if (kinks()[k].is_norm ? !is_ever_positive[k] : bends_only_down(k, crossings[k])) {
        return Nonconvexity{kinks()[k].ordinal};
      }
    }
    return std::nullopt;
  }

 private:
  template <typename Test>
  std::optional<Nonconvexity> at_each_sample(Test test) {
    for (const Segment& segment : segments_) {
      evaluator_.evaluate(segment.to);
      if (!std::isfinite(evaluator_.value(evaluator_.result(0)))) continue;
      evaluator_.differentiate();
      if (std::optional<Nonconvexity> found = test()) return found;
    }
    return std::nullopt;
  }

  /// Whether sign * node rises with every kink that it reads, and has no negative curvature.
  std::optional<Nonconvexity> check(Node node, double sign) {
    const std::size_t first_kink = evaluator_.variables() - kinks().size();
    for (const auto& [variable, slope] : evaluator_.gradient(node)) {
      if (variable >= first_kink && sign * slope < 0) {
        return Nonconvexity{kinks()[variable - first_kink].ordinal};
      }
    }
    if (evaluator_.is_linear(node)) return std::nullopt;
    evaluator_.clear_seeds();
    evaluator_.seed(node, sign);
    evaluator_.backpropagate(false);
    OuterProducts hessian;
    evaluator_.append_hessian(hessian);
    return is_semidefinite(hessian) ? std::nullopt : std::optional(Nonconvexity{});
  }

  [[nodiscard]] bool is_semidefinite(const OuterProducts& matrix) const {
    if (std::ranges::all_of(matrix.weights, [](double weight) { return weight > 0; })) return true;
    Vector margin(evaluator_.variables());
    for (std::size_t r = 0; r < matrix.weights.size(); ++r) {
      for (const auto& [k, value] : matrix.rows[r]) {
        margin[k] += kRounding * std::abs(matrix.weights[r]) * value * value;
      }
    }
    std::ranges::replace(margin, 0.0, 1.0);
    if (!std::ranges::all_of(margin, [](double m) { return m > 1e-150 && m < 1e150; })) return true;
    LowRankSystem system;
    system.reset(margin);
    for (std::size_t r = 0; r < matrix.weights.size(); ++r)
      system.add(matrix.weights[r], matrix.rows[r]);
    return system.factor();
  }

  /// Finds the result's derivative in each kink. False where the result is undefined.
  bool find_weights(VectorView x) {
    evaluator_.evaluate(x);
    evaluator_.clear_seeds();
    evaluator_.seed(evaluator_.result(0), 1);
    evaluator_.backpropagate(true);
    return std::isfinite(evaluator_.value(evaluator_.result(0)));
  }
  [[nodiscard]] double weight(std::size_t kink) const {
    return evaluator_.adjoint(kinks()[kink].node);
  }

  /// Only the weight at the kink itself counts: that of a squared one vanishes there.
  bool bends_only_down(std::size_t kink, std::span<const Segment* const> crossings) {
    bool bends_down = false;
    for (const Segment* crossing : crossings) {
      auto [near, far] = *crossing;
      find_weights(far);
      double size = std::abs(weight(kink));
      find_weights(near);
      size = std::max(size, std::abs(weight(kink)));
      const Evaluator::Branch first = evaluator_.branch(kink);
      Vector middle(near.size());
      for (int bisection = 0; bisection < kBisections; ++bisection) {
        for (std::size_t k = 0; k < middle.size(); ++k) middle[k] = (near[k] + far[k]) / 2;
        evaluator_.evaluate(middle);
        (evaluator_.branch(kink) == first ? near : far) = middle;
      }
      if (!find_weights(middle)) continue;
      if (weight(kink) > 1e-6 * size) return false;
      bends_down |= weight(kink) < -1e-6 * size;
    }
    return bends_down;
  }

  Evaluator evaluator_;
  std::vector<Segment> segments_;
};

}  // namespace

std::optional<Nonconvexity> check_kinks(const Program& cost, const TestRegion& region) {
  ConvexityTest test(cost, region);
  if (test.kinks().empty()) return std::nullopt;
  if (auto found = test.check_arguments()) return found;
  return test.check_weights();
}

std::optional<Nonconvexity> check_constraint(const Program& function, bool is_equality,
                                             const TestRegion& region) {
  ConvexityTest test(function, region);
  if (auto found = test.check_arguments()) return found;
  if (auto found = test.check_result(1)) return found;
  return is_equality ? test.check_result(-1) : std::nullopt;
}

}  // namespace nashnet
