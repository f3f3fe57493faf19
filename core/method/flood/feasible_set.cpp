#include "core/method/flood/feasible_set.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/vectors.hpp"

namespace nashnet::flood {
namespace {

/// The relative error that a few roundings leave in a sum.
constexpr double kRounding = 1e-15;
/// A sum this much smaller than its terms is taken for zero. If it were not, constraints that
/// depend on each other would get huge multipliers that cancel, and take all precision with them.
constexpr double kCancellation = 1e-6;
/// The search takes a handful of steps; this bounds the work if rounding keeps it from ending.
constexpr std::size_t kStepsPerConstraint = 30;

Vector gains_off_bounds(const Box& box, VectorView x, VectorView gains) {
  Vector free(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (x[k] > box.lower[k] && x[k] < box.upper[k]) free[k] = gains[k];
  }
  return free;
}

/// The stretch of a line search over which one coordinate is off its bounds, and how fast it
/// lowers the slope meanwhile.
struct Ramp {
  double from = 0;
  double to = 0;
  double rate = 0;
};

/// How far the ramps take to use up `slope`, if that is less than `limit`.
double level_point(const std::vector<Ramp>& ramps, double slope, double limit) {
  const auto drop_at = [&](double length) {
    double drop = 0;
    for (const auto& [from, to, rate] : ramps) drop += rate * (std::clamp(length, from, to) - from);
    return drop;
  };
  Vector corners{0};
  for (const Ramp& ramp : ramps) {
    for (const double corner : {ramp.from, ramp.to}) {
      if (corner > 0 && corner < limit) corners.push_back(corner);
    }
  }
  std::ranges::sort(corners);
  const auto next = std::partition_point(corners.begin() + 1, corners.end(), [&](double corner) {
    return drop_at(corner) < slope * (1 - kCancellation);
  });
  const double last = *(next - 1);
  const double end = next == corners.end() ? limit : *next;
  double rate = 0;
  for (const Ramp& ramp : ramps) {
    if (ramp.from <= last && last < ramp.to) rate += ramp.rate;
  }
  if (rate == 0) return end < kInfinity ? end : last;
  return std::min(end, last + (slope - drop_at(last)) / rate);
}

/// Projects by maximising the dual function, which is concave and piecewise quadratic in the
/// multipliers: Newton steps on the present piece, each with an exact line search.
class Projection {
 public:
  Projection(const Box& box, const std::vector<Constraint>& shared, Vector target, VectorView gains)
      : box_(box), shared_(shared), target_(std::move(target)), gains_(gains) {}

  ProjectionResult search_from(VectorView guess) {
    landing_.multipliers.assign(guess.begin(), guess.end());
    land();
    for (std::size_t steps = 0; steps < kStepsPerConstraint * shared_.size(); ++steps) {
      if (is_optimal() || !climb(direction())) break;
      land();
    }
    return landing_;
  }

 private:
  /// A' * weights, and the size of the terms that went into each entry.
  [[nodiscard]] std::pair<Vector, Vector> prices(VectorView weights) const {
    Vector sums(target_.size());
    Vector sizes(target_.size());
    for (std::size_t row = 0; row < shared_.size(); ++row) {
      for (const Term& term : shared_[row].terms) {
        sums[term.operand] += weights[row] * term.coefficient;
        sizes[term.operand] += std::abs(weights[row] * term.coefficient);
      }
    }
    return {std::move(sums), std::move(sizes)};
  }

  void land() {
    auto [price, sizes] = prices(landing_.multipliers);
    unclamped_ = landing_.x = target_;
    for (std::size_t k = 0; k < target_.size(); ++k) {
      unclamped_[k] -= gains_[k] * price[k];
      landing_.x[k] = std::clamp(unclamped_[k], box_.lower[k], box_.upper[k]);
      sizes[k] =
          std::abs(landing_.x[k]) + (landing_.x[k] == unclamped_[k] ? gains_[k] * sizes[k] : 0);
    }
    excess_.clear();
    noise_.clear();
    for (const Constraint& constraint : shared_) {
      double size = std::abs(constraint.bound);
      for (const Term& term : constraint.terms) {
        size += std::abs(term.coefficient) * sizes[term.operand];
      }
      excess_.push_back(left_side(constraint, landing_.x) - constraint.bound);
      noise_.push_back(kRounding * size);
    }
  }

  [[nodiscard]] bool may_fall(std::size_t row) const {
    return shared_[row].is_equality || landing_.multipliers[row] > 0;
  }

  [[nodiscard]] bool is_unsettled(std::size_t row) const {
    return (may_fall(row) ? std::abs(excess_[row]) : excess_[row]) > noise_[row];
  }

  [[nodiscard]] bool is_optimal() const {
    for (std::size_t row = 0; row < shared_.size(); ++row) {
      if (is_unsettled(row)) return false;
    }
    return true;
  }

  [[nodiscard]] Vector direction() const {
    const Vector free = gains_off_bounds(box_, landing_.x, gains_);
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < shared_.size(); ++row) {
      if (!may_fall(row) && !is_unsettled(row)) continue;
      const auto moves = [&](const Term& term) {
        return term.coefficient * free[term.operand] != 0;
      };
      if (std::ranges::any_of(shared_[row].terms, moves)) {
        rows.push_back(row);
      } else if (is_unsettled(row)) {
        // Newton has nothing to say until this multiplier has pulled a coordinate off its bound.
        Vector alone(shared_.size());
        alone[row] = excess_[row] > 0 ? 1 : -1;
        return alone;
      }
    }
    while (true) {
      Vector change = newton_direction(rows, free);
      const auto is_blocked = [&](std::size_t row) { return change[row] < 0 && !may_fall(row); };
      if (std::erase_if(rows, is_blocked) == 0) return change;
    }
  }

  [[nodiscard]] Vector newton_direction(const std::vector<std::size_t>& rows,
                                        const Vector& free) const {
    Vector excess;
    Vector noise;
    for (const std::size_t row : rows) {
      excess.push_back(excess_[row]);
      noise.push_back(noise_[row]);
    }
    const Vector solved = Face(shared_, rows, free).multipliers_for(std::move(excess), noise);
    Vector change(shared_.size());
    for (std::size_t i = 0; i < rows.size(); ++i) change[rows[i]] = solved[i];
    return change;
  }

  [[nodiscard]] std::vector<Ramp> ramps_along(VectorView change) const {
    const auto [price, sizes] = prices(change);
    std::vector<Ramp> ramps;
    for (std::size_t k = 0; k < price.size(); ++k) {
      if (!(std::abs(price[k]) > kCancellation * sizes[k])) continue;
      const double speed = gains_[k] * price[k];
      const double to_upper = (unclamped_[k] - box_.upper[k]) / speed;
      const double to_lower = (unclamped_[k] - box_.lower[k]) / speed;
      const Ramp ramp{.from = std::max(0.0, std::min(to_upper, to_lower)),
                      .to = std::max(to_upper, to_lower),
                      .rate = speed * price[k]};
      if (ramp.from < ramp.to) ramps.push_back(ramp);
    }
    return ramps;
  }

  /// Whether any multiplier moved.
  bool climb(const Vector& change) {
    const double slope = dot(change, excess_);
    if (!(slope > 0)) return false;
    Vector next = landing_.multipliers;
    Vector room(shared_.size(), kInfinity);
    for (std::size_t row = 0; row < shared_.size(); ++row) {
      if (!shared_[row].is_equality && change[row] < 0) room[row] = next[row] / -change[row];
    }
    const double length = level_point(ramps_along(change), slope, std::ranges::min(room));
    for (std::size_t row = 0; row < shared_.size(); ++row) {
      next[row] = length < room[row] * (1 - kRounding) ? next[row] + length * change[row] : 0;
    }
    if (!all_finite(next) || next == landing_.multipliers) return false;
    landing_.multipliers = std::move(next);
    return true;
  }

  const Box& box_;
  const std::vector<Constraint>& shared_;
  Vector target_;
  VectorView gains_;
  ProjectionResult landing_;
  Vector unclamped_;
  Vector excess_;  ///< Of each left side over its bound: the dual function's gradient.
  Vector noise_;   ///< How much of each excess may be rounding.
};

}  // namespace

ProjectionResult FeasibleSet::step(VectorView x, VectorView gradient, VectorView gains,
                                   VectorView guess) const {
  Vector target(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) target[k] = x[k] - gains[k] * gradient[k];
  return Projection(box_, shared_, std::move(target), gains).search_from(guess);
}

Face FeasibleSet::face_of(const ProjectionResult& projection, VectorView gains) const {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < shared_.size(); ++row) {
    if (shared_[row].is_equality || projection.multipliers[row] > 0) rows.push_back(row);
  }
  return {shared_, std::move(rows), gains_off_bounds(box_, projection.x, gains)};
}

}  // namespace nashnet::flood
