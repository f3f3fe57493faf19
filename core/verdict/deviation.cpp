#include "core/verdict/deviation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/verdict/aggregative.hpp"
#include "core/verdict/feasible_moves.hpp"
#include "core/verdict/projected_moves.hpp"
#include "core/verdict/quadratic_model.hpp"
#include "core/verdict/smooth_game.hpp"

namespace nashnet {
namespace {

/// The lengths of long moves, in the coordinates' scales. Each is cut to the feasible set.
constexpr std::array kLongMoves{0.01, 0.03, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0,
                                3.0,  5.0,  10., 30.,  1e2, 1e3, 1e4, 1e6};

double inner(VectorView a, VectorView b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Tries out one player's moves while the others stay where they are.
class DeviationSearch {
 public:
  DeviationSearch(const Game& game, const Costs& costs, const Residuals& at, VectorView prices,
                  VectorView scales, PlayerIndex player)
      : game_(game),
        at_(at),
        prices_(prices),
        player_(player),
        own_(game.layout.block(player)),
        scales_(own_.of(scales)),
        cost_(*costs[player]),
        problem_(problem_at(at.decisions)),
        moves_(game, at, player),
        trial_(at.decisions) {}

  std::optional<Objection::Kind> objection(double accuracy, double distant_saving) {
    if (!problem_.is_convex() && !moves_.is_local_minimum(problem_.hessian())) {
      return Objection::Kind::kNotConvex;
    }
    if (const auto kind = doubt_nearby(accuracy)) return kind;
    if (distant_saving > 0) return Objection::Kind::kBetterFarAway;
    const bool needs_proof = !problem_.is_convex() && !has_values_beyond_model();
    if (needs_proof && !moves_.is_global_minimum(problem_.hessian()))
      return Objection::Kind::kNotConvex;
    return std::nullopt;
  }

  /// By the quadratic model near a best response, where a difference of costs is all rounding.
  /// Shared constraints enter by their prices, which can only overstate the saving.
  double nearby_saving() {
    const VectorView move = own_.of(at_.best_response);
    if (!has_values_beyond_model() || largest_magnitude(move) < 1e-5 * at_.scale) {
      return std::max(0.0, problem_.saving(move));
    }
    const double before = cost_.value(at_.decisions);
    double best = 0;
    for (int halvings = 0; halvings < 30; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      if (!move_along(move, length)) continue;
      best = std::max(best, before - cost_.value(trial_) - length * inner(own_.of(prices_), move));
    }
    return best;
  }

  /// The best of some long moves, which find another valley if it is wide. Only a saving that the
  /// slope does not explain counts, so a convex cost has none.
  double distant_saving() {
    if (cost_.access() != CostAccess::kFormula) return 0;
    if (cost_.is_quadratic() && problem_.is_convex()) return 0;
    const double before = cost_.value(at_.decisions);
    const std::vector<Rounding> rounding = cost_.rounding(at_.decisions);
    double best = 0;
    for (const Vector& direction : signed_directions()) {
      const double slope =
          inner(problem_.gradient(), direction) - inner(own_.of(prices_), direction);
      double explained = std::max(0.0, -2 * slope);
      for (std::size_t k = 0; k < rounding.size(); ++k) {
        const double error = rounding[k].error + kEpsilon * std::abs(prices_[own_.offset + k]);
        if (direction[k] != 0) explained += 8 * error * std::abs(direction[k]);
      }
      const double reach = moves_.reach(direction);
      for (const double wanted : kLongMoves) {
        const double length =
            wanted == kLongMoves.back() && reach < kInfinity ? reach : std::min(wanted, reach);
        const double saving = move_along(direction, length) ? before - cost_.value(trial_) : 0;
        if (saving > explained * length + 1e-12 * std::abs(before)) best = std::max(best, saving);
        if (length == reach) break;
      }
    }
    return best;
  }

 private:
  [[nodiscard]] bool has_values_beyond_model() const {
    return cost_.access() == CostAccess::kFormula && !cost_.is_quadratic();
  }

  [[nodiscard]] QuadraticModel problem_at(VectorView x) const {
    return {game_, player_, cost_, x, prices_, at_.scale};
  }

  /// Both ways along each feasible direction, of length 1 in the coordinates' scales.
  [[nodiscard]] std::vector<Vector> signed_directions() const {
    std::vector<Vector> all;
    for (const Vector& direction : moves_.directions()) {
      const double length = scaled_norm(direction, scales_);
      for (const double divisor : {-length, length}) {
        for (double& entry : all.emplace_back(direction)) entry /= divisor;
      }
    }
    return all;
  }

  /// False if the move leaves the domain or crosses a pole, beyond which the cost means nothing.
  bool move_along(VectorView direction, double length) {
    for (std::size_t k = own_.offset; k < own_.end(); ++k) {
      trial_[k] = std::clamp(at_.decisions[k] + length * direction[k - own_.offset],
                             game_.box.lower[k], game_.box.upper[k]);
    }
    return cost_.is_reachable(at_.decisions, trial_);
  }

  /// From a little way off on any side, the best response must not lie further off still.
  std::optional<Objection::Kind> doubt_nearby(double accuracy) {
    if (cost_.is_quadratic() || cost_.access() == CostAccess::kReport) return std::nullopt;
    const double length = std::max(16 * accuracy, 1e-8);
    Vector gradient(own_.size);
    for (const Vector& direction : signed_directions()) {
      if (moves_.reach(direction) < length || !move_along(direction, length)) continue;
      cost_.gradient(trial_, gradient);
      // A move away from a constraint is not paid its price.
      const double slope =
          inner(gradient, direction) + std::max(0.0, inner(own_.of(prices_), direction));
      if (!(slope <= 0)) continue;
      const QuadraticModel there = problem_at(trial_);
      const double curvature = there.curvature_along(direction);
      if (curvature < 0) return Objection::Kind::kNotConvex;
      double stiffness = curvature;
      for (std::size_t k = 0; k < own_.size && curvature == 0; ++k) {
        if (direction[k] != 0) stiffness += direction[k] * there.stiffness(k) * direction[k];
      }
      if (-slope > stiffness * length / 8) return Objection::Kind::kStillFalling;
    }
    return std::nullopt;
  }

  const Game& game_;
  const Residuals& at_;
  VectorView prices_;
  PlayerIndex player_;
  Block own_;
  VectorView scales_;
  Cost& cost_;
  QuadraticModel problem_;
  FeasibleMoves moves_;
  Vector trial_;
};

/// Calls `visit(player, search, distant saving)` for each player until it returns true.
template <typename Visitor>
void search_each(const Game& game, const Costs& costs, const Residuals& at, double accuracy,
                 Visitor visit) {
  std::optional<SmoothGame> piece;
  if (!is_smooth(game, costs)) piece.emplace(game, costs, at.decisions, at.multipliers, at.prices);
  const Game& local_game = piece ? piece->game : game;
  const Residuals& local = piece ? piece->at : at;
  if (local.undefined) return;
  const Vector prices = shadow_prices(local_game, local.multipliers);
  const Vector scales = coordinate_scales(game.start, at.decisions);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    DeviationSearch search(local_game, piece ? piece->costs : costs, local, prices, scales, player);
    const double distant = piece && needs_projected_moves(game, costs, player)
                               ? projected_saving(game, costs, at, player, accuracy)
                               : search.distant_saving();
    if (visit(player, search, distant)) return;
  }
}

}  // namespace

Vector deviation_gains(const Game& game, const Costs& costs, const Residuals& at) {
  Vector gains(costs.size(), kNotANumber);
  if (at.undefined || at.decisions.empty()) return gains;
  if (!game.is_written_out) return aggregative::deviation_gains(game, costs, at);
  search_each(game, costs, at, at.error(),
              [&](PlayerIndex player, DeviationSearch& search, double distant) {
                gains[player] = std::max(search.nearby_saving(), distant);
                return false;
              });
  return gains;
}

std::optional<Objection> find_objection(const Game& game, const Costs& costs, const Residuals& at,
                                        double accuracy) {
  if (!game.is_written_out) return aggregative::find_objection(game, costs, at, accuracy);
  std::optional<Objection> found;
  search_each(game, costs, at, accuracy,
              [&](PlayerIndex player, DeviationSearch& search, double distant) {
                if (const auto kind = search.objection(accuracy, distant))
                  found = Objection{*kind, player};
                return found.has_value();
              });
  return found;
}

}  // namespace nashnet
