#include "core/verdict/newton_step.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/numerics/scales.hpp"
#include "core/verdict/kkt_system.hpp"
#include "core/verdict/quadratic_model.hpp"

namespace nashnet {
namespace {

using Outcome = NewtonStep::Outcome;

constexpr std::size_t kMaxActiveSets = 40;
/// A quantity within this many times its rounding error has no sign.
constexpr double kNoiseFactor = 4;
/// Constraints that are redundant on an active set need agree only this well: the scenario's reader
/// has shown that they can all be met.
constexpr double kRedundancyTolerance = 1e-12;

/// The primal-dual active set method: solve on a guess of what binds, correct the guess, repeat.
class ActiveSetMethod {
 public:
  ActiveSetMethod(const Game& game, const Linearisation& model, VectorView multipliers,
                  VectorView scales)
      : game_(game),
        model_(model),
        x_(model.point),
        multipliers_(multipliers),
        scales_(scales),
        row_sizes_(model.magnitudes_times(scales)),
        error_(model.error) {
    const Vector prices = shadow_prices(game, multipliers);
    for (std::size_t k = 0; k < x_.size(); ++k) error_[k] += kEpsilon * std::abs(prices[k]);
    for (const Constraint& constraint : game.shared) {
      error_.push_back(constraint.error + kEpsilon * (std::abs(constraint.bound) +
                                                      magnitude_dot(constraint.terms, x_)));
    }
  }

  NewtonStep run(ActiveSet active) const {
    std::vector<NewtonStep> tried;
    while (tried.size() < kMaxActiveSets) {
      KktSystem system(game_, model_, unknowns_of(active), scales_);
      NewtonStep& result = tried.emplace_back(solve_on(active, system));
      if (result.outcome != Outcome::kSolved) return result;
      active = corrected(result);
      if (active == result.active) return with_uncertainty(result, system);
      const auto cycle = std::ranges::find(tried, active, &NewtonStep::active);
      if (cycle == tried.end()) continue;
      // At a degenerate solution rounding flips the guess back and forth, among steps all alike.
      const NewtonStep& longest = *std::ranges::max_element(
          cycle, tried.end(), {},
          [&](const NewtonStep& each) { return scaled_norm(each.step, scales_); });
      return with_uncertainty(longest, system);
    }
    return {};
  }

 private:
  [[nodiscard]] std::vector<std::size_t> unknowns_of(const ActiveSet& active) const {
    std::vector<std::size_t> unknowns;
    for (std::size_t k = 0; k < x_.size(); ++k) {
      if (active.bounds[k] == BoundState::kFree) unknowns.push_back(k);
    }
    for (std::size_t row = 0; row < game_.shared.size(); ++row) {
      if (active.constraints[row]) unknowns.push_back(x_.size() + row);
    }
    return unknowns;
  }

  /// The Lagrangian's gradient in each coordinate, and then each constraint's excess.
  [[nodiscard]] Vector residual_after(const NewtonStep& taken) const {
    Vector residual = model_.times(taken.step);
    const Vector prices = shadow_prices(game_, taken.multipliers);
    for (std::size_t k = 0; k < x_.size(); ++k) residual[k] += model_.gradient[k] + prices[k];
    for (const Constraint& constraint : game_.shared) {
      residual.push_back(dot(constraint.terms, x_) - constraint.bound +
                         dot(constraint.terms, taken.step));
    }
    return residual;
  }

  [[nodiscard]] NewtonStep solve_on(const ActiveSet& active, KktSystem& system) const {
    NewtonStep result{.step = Vector(x_.size()), .active = active};
    for (std::size_t k = 0; k < x_.size(); ++k) {
      if (active.bounds[k] == BoundState::kLower) result.step[k] = game_.box.lower[k] - x_[k];
      if (active.bounds[k] == BoundState::kUpper) result.step[k] = game_.box.upper[k] - x_[k];
    }
    Vector allowed = error_;
    for (std::size_t row = 0; row < game_.shared.size(); ++row) {
      result.multipliers.push_back(active.constraints[row] ? multipliers_[row] : 0);
      allowed[x_.size() + row] +=
          kRedundancyTolerance * magnitude_dot(game_.shared[row].terms, scales_);
    }
    const Vector residual = residual_after(result);
    for (const std::size_t k : unknowns_of(active)) {
      if (!std::isfinite(residual[k] + error_[k])) return {.outcome = Outcome::kUndefined};
    }
    const std::optional<Vector> excess = system.solve(residual);
    if (!excess || !all_finite(*excess)) return {};
    if (!system.is_consistent(residual, allowed) || has_unopposed_slope(active)) {
      return {.outcome = Outcome::kNoSolution};
    }
    for (std::size_t k = 0; k < x_.size(); ++k) result.step[k] -= (*excess)[k];
    for (std::size_t row = 0; row < game_.shared.size(); ++row) {
      result.multipliers[row] -= (*excess)[x_.size() + row];
    }
    result.outcome = Outcome::kSolved;
    return result;
  }

  /// A gradient that nothing changes has no scale beside which it could count as small. One that
  /// has underflowed, as that of exp(-x) does, has an error.
  [[nodiscard]] bool has_unopposed_slope(const ActiveSet& active) const {
    std::vector<bool> is_priced(x_.size());
    for (std::size_t row = 0; row < game_.shared.size(); ++row) {
      if (!active.constraints[row]) continue;
      for (const Term& term : game_.shared[row].terms) {
        if (game_.shared[row].binds(term.operand)) is_priced[term.operand] = true;
      }
    }
    for (std::size_t k = 0; k < x_.size(); ++k) {
      if (active.bounds[k] != BoundState::kFree || is_priced[k]) continue;
      if (!std::isnormal(row_sizes_[k]) && (model_.gradient[k] != 0 || error_[k] != 0)) return true;
    }
    return false;
  }

  /// The multiplier of a bound, which is positive if the bound is needed.
  [[nodiscard]] static double pressure(BoundState bound, double slope) {
    return bound == BoundState::kLower ? slope : -slope;
  }

  /// The largest multiplier of constraint `row` that changes no gradient by more than its error.
  [[nodiscard]] double negligible_multiplier(std::size_t row) const {
    double negligible = kInfinity;
    for (const auto& [k, coefficient] : game_.shared[row].terms) {
      if (!game_.shared[row].binds(k)) continue;
      negligible = std::min(negligible, kNoiseFactor * error_[k] / std::abs(coefficient));
    }
    return negligible;
  }

  [[nodiscard]] ActiveSet corrected(const NewtonStep& taken) const {
    const Vector residual = residual_after(taken);
    const Box& box = game_.box;
    ActiveSet next = taken.active;
    for (std::size_t k = 0; k < x_.size(); ++k) {
      BoundState& bound = next.bounds[k];
      const double slack = kNoiseFactor * kEpsilon * std::abs(x_[k]);
      if (bound == BoundState::kFree) {
        if (taken.step[k] < box.lower[k] - x_[k] - slack) bound = BoundState::kLower;
        if (taken.step[k] > box.upper[k] - x_[k] + slack) bound = BoundState::kUpper;
      } else if (box.lower[k] < box.upper[k]) {
        const double noise = std::isfinite(error_[k]) ? kNoiseFactor * error_[k] : 0;
        if (!(pressure(bound, residual[k]) >= -noise)) bound = BoundState::kFree;
      }
    }
    for (std::size_t row = 0; row < game_.shared.size(); ++row) {
      if (game_.shared[row].is_equality) continue;
      const std::size_t k = x_.size() + row;
      next.constraints[row] = next.constraints[row]
                                  ? taken.multipliers[row] >= -negligible_multiplier(row)
                                  : residual[k] > kNoiseFactor * error_[k];
    }
    return next;
  }

  /// Without the bounds and inequalities whose multipliers may be nothing but rounding.
  [[nodiscard]] ActiveSet strongly_active(const NewtonStep& taken, VectorView uncertainty) const {
    const Vector residual = residual_after(taken);
    const Vector inherited = model_.magnitudes_times(uncertainty);
    ActiveSet strong = taken.active;
    for (std::size_t k = 0; k < x_.size(); ++k) {
      const bool is_weak =
          pressure(strong.bounds[k], residual[k]) < kNoiseFactor * (error_[k] + inherited[k]);
      if (is_weak && std::isfinite(error_[k]) && game_.box.lower[k] < game_.box.upper[k]) {
        strong.bounds[k] = BoundState::kFree;
      }
    }
    for (std::size_t row = 0; row < game_.shared.size(); ++row) {
      const bool is_weak = taken.multipliers[row] < negligible_multiplier(row);
      if (is_weak && !game_.shared[row].is_equality) strong.constraints[row] = false;
    }
    return strong;
  }

  [[nodiscard]] NewtonStep with_uncertainty(NewtonStep result, KktSystem& system) const {
    std::optional<KktSystem::Sensitivity> found = system.sensitivity(error_);
    if (!found) return {};
    result.rank = system.rank();
    if (const ActiveSet strong = strongly_active(result, found->bound); strong != result.active) {
      KktSystem released(game_, model_, unknowns_of(strong), scales_);
      found = released.sensitivity(error_);
      if (!found) return {};
      result.rank = std::max(result.rank, released.rank());
    }
    result.uncertainty = std::move(found->bound);
    result.least_certain = std::move(found->direction);
    result.uncertainty.resize(x_.size());
    result.least_certain.resize(x_.size());
    return result;
  }

  const Game& game_;
  const Linearisation& model_;
  VectorView x_;
  VectorView multipliers_;
  VectorView scales_;
  Vector row_sizes_;
  Vector error_;  ///< Of each entry of a residual.
};

}  // namespace

NewtonStep newton_step(const Game& game, const Linearisation& model, VectorView multipliers,
                       ActiveSet guess, VectorView scales) {
  return ActiveSetMethod(game, model, multipliers, scales).run(std::move(guess));
}

}  // namespace nashnet
