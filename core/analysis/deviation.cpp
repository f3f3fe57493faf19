#include "core/analysis/deviation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/analysis/own_problem.hpp"

namespace nashnet {
namespace {

/// Tries out one player's moves while the others stay where they are.
class Deviator {
 public:
  Deviator(const Game& game, const Costs& costs, const Measure& at, VectorView prices,
           PlayerIndex player)
      : game_(game),
        at_(at),
        prices_(prices),
        player_(player),
        own_(game.layout.block(player)),
        cost_(*costs[player]),
        trial_(at.decisions) {}

  /// Whether the cost is known away from the point, and can differ from its quadratic model.
  [[nodiscard]] bool can_surprise() const {
    return game_.costs[player_].program && !cost_.is_quadratic();
  }

  /// By the quadratic model near a best response, where a difference of costs is all rounding.
  double nearby_saving() {
    const OwnProblem problem = problem_at(at_.decisions);
    const Vector move = problem.newton_step();
    if (!can_surprise() || largest_magnitude(move) < 1e-5 * at_.scale) {
      return std::max(0.0, problem.saving(move));
    }
    const double before = cost_.value(at_.decisions);
    double best = 0;
    for (int halvings = 0; halvings < 30; ++halvings) {
      for (std::size_t k = 0; k < own_.size; ++k) shift(k, std::ldexp(move[k], -halvings));
      best = std::max(best, saving_of_trial(before));
    }
    trial_ = at_.decisions;
    return best;
  }

  /// The best of some long moves along each coordinate, which find another valley if it is wide.
  double distant_saving() {
    static constexpr std::array kReaches{0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0};
    if (!can_surprise()) return 0;
    const double before = cost_.value(at_.decisions);
    double best = 0;
    for (std::size_t k = 0; k < own_.size; ++k) {
      for (const double reach : kReaches) {
        for (const double side : {-1.0, 1.0}) {
          const double move = side * reach * at_.scale;
          shift(k, move);
          const double saving = saving_of_trial(before);
          if (saving > best && saving_at_onset(k, move, before) <= saving) best = saving;
        }
      }
      shift(k, 0);
    }
    return best > 1e-12 * std::abs(before) ? best : 0;
  }

  /// From a little way off on any side, the best response must not lie further off still.
  std::optional<Doubt::Kind> doubt_nearby(double tolerance) {
    const double reach = std::max(16 * tolerance, 1e-8) * at_.scale;
    for (std::size_t k = 0; k < own_.size; ++k) {
      for (const double side : {-1.0, 1.0}) {
        shift(k, side * reach);
        const OwnProblem problem = problem_at(trial_);
        if (!all_finite(problem.gradient()) || side * problem.gradient()[k] > 0) continue;
        if (!problem.is_convex()) return Doubt::Kind::kNotConvex;
        if (side * problem.newton_step()[k] > reach / 8) return Doubt::Kind::kStillFalling;
      }
      shift(k, 0);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] OwnProblem problem_at(VectorView x) const {
    return {game_, player_, cost_, x, prices_, at_.scale};
  }

  void shift(std::size_t k, double move) {
    const std::size_t at = own_.offset + k;
    trial_[at] = std::clamp(at_.decisions[at] + move, game_.box.lower[at], game_.box.upper[at]);
  }

  /// The saving where it first turns positive on the way along `move`. That is next to nothing
  /// unless the move leaps a pole, as that of 1 / (capacity - load), beyond which no model holds.
  double saving_at_onset(std::size_t k, double move, double before) {
    double short_of = 0;
    for (int halvings = 0; halvings < 40; ++halvings) {
      const double middle = std::midpoint(short_of, move);
      shift(k, middle);
      (saving_of_trial(before) > 0 ? move : short_of) = middle;
    }
    shift(k, move);
    return saving_of_trial(before);
  }

  /// Shared constraints enter by their prices, which can only overstate the saving.
  double saving_of_trial(double before) {
    double saved = before - cost_.value(trial_);
    for (std::size_t k = own_.offset; k < own_.end(); ++k) {
      saved -= prices_[k] * (trial_[k] - at_.decisions[k]);
    }
    return std::isfinite(saved) ? saved : 0;
  }

  const Game& game_;
  const Measure& at_;
  VectorView prices_;
  PlayerIndex player_;
  Block own_;
  Cost& cost_;
  Vector trial_;
};

}  // namespace

Vector deviation_gains(const Game& game, const Costs& costs, const Measure& at) {
  Vector gains(costs.size(), kNotANumber);
  if (at.undefined || at.decisions.empty()) return gains;
  const Vector prices = shadow_prices(game, at.multipliers);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    Deviator deviator(game, costs, at, prices, player);
    gains[player] = std::max(deviator.nearby_saving(), deviator.distant_saving());
  }
  return gains;
}

std::optional<Doubt> find_doubt(const Game& game, const Costs& costs, const Measure& at,
                                double tolerance) {
  if (at.non_convex) return Doubt{Doubt::Kind::kNotConvex, *at.non_convex};
  const Vector prices = shadow_prices(game, at.multipliers);
  std::optional<Doubt> mild;
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    Deviator deviator(game, costs, at, prices, player);
    if (!deviator.can_surprise()) continue;
    if (const auto kind = deviator.doubt_nearby(tolerance)) return Doubt{*kind, player};
    if (!mild && deviator.distant_saving() > 4 * deviator.nearby_saving()) {
      mild = Doubt{Doubt::Kind::kBetterFarAway, player};
    }
  }
  return mild;
}

}  // namespace nashnet
