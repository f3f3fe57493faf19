#include "core/verdict/quadratic_model.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet {

Vector shadow_prices(const Game& game, VectorView multipliers) {
  return shadow_prices(game.shared, multipliers, game.layout.dimension());
}

QuadraticModel::QuadraticModel(const Game& game, PlayerIndex player, Cost& cost, VectorView x,
                               VectorView prices, double scale)
    : box_(game.box),
      own_(game.layout.block(player)),
      cost_(cost),
      x_(x),
      prices_(own_.of(prices)),
      scale_(scale),
      gradient_(own_.size),
      curvature_(own_.size) {
  cost.gradient(x, gradient_);
  for (std::size_t k = 0; k < own_.size; ++k) gradient_[k] += prices_[k];
  cost.hessian(x, curvature_.entries());
  bool falls_without_bound = false;
  for (std::size_t k = 0; k < own_.size; ++k) falls_without_bound |= curvature(k) == -kInfinity;
  drop_unusable_curvature();
  is_convex_ = !falls_without_bound && is_positive_semidefinite(curvature_);
}

// Infinite curvature would make any gradient look like no distance at all. Curvature that is
// negligible beside a price would make that price's rounding look like a long way.
void QuadraticModel::drop_unusable_curvature() {
  for (std::size_t k = 0; k < own_.size; ++k) {
    const bool negligible = curvature(k) > 0 && curvature(k) * scale_ < 1e-6 * std::abs(prices_[k]);
    const bool unusable = negligible || !std::isfinite(curvature(k));
    for (std::size_t l = 0; l < own_.size; ++l) {
      if (unusable || !std::isfinite(curvature_(k, l))) curvature_(k, l) = curvature_(l, k) = 0;
    }
  }
}

double QuadraticModel::curvature_along(VectorView direction) const {
  double sum = 0;
  double size = 0;
  for (std::size_t k = 0; k < own_.size; ++k) {
    for (std::size_t l = 0; l < own_.size && direction[k] != 0; ++l) {
      const double term = direction[k] * curvature_(k, l) * direction[l];
      sum += term;
      size += std::abs(term);
    }
  }
  return std::abs(sum) > 1e-12 * size ? sum : 0;
}

double QuadraticModel::stiffness(std::size_t k) const {
  return curvature(k) != 0 ? std::abs(curvature(k)) : flat_stiffness(k);
}

// Along a flat direction the best response jumps, so the distance is instead how far the others
// would have to move to leave the player indifferent, and a whole `scale` if they cannot.
double QuadraticModel::flat_stiffness(std::size_t k) const {
  if (jacobian_.empty()) {
    jacobian_.resize(own_.size * x_.size());
    cost_.jacobian(x_, jacobian_);
  }
  const double coupling =
      largest_magnitude(VectorView(jacobian_).subspan(k * x_.size(), x_.size()));
  const double slope = std::max(std::abs(gradient_[k]), std::abs(prices_[k]));
  return std::max({coupling, slope / scale_, std::numeric_limits<double>::min()});
}

double QuadraticModel::within_bounds(std::size_t k, double move) const {
  const std::size_t at = own_.offset + k;
  return std::clamp(move, box_.lower[at] - x_[at], box_.upper[at] - x_[at]);
}

double QuadraticModel::slope_after(VectorView move, std::size_t k) const {
  double slope = gradient_[k];
  for (std::size_t l = 0; l < own_.size; ++l) slope += curvature_(k, l) * move[l];
  return slope;
}

void QuadraticModel::minimise_over(const std::vector<std::size_t>& free, Vector& move) const {
  for (const std::size_t k : free) move[k] = 0;
  SquareMatrix block(free.size());
  Vector downhill(free.size());
  for (std::size_t row = 0; row < free.size(); ++row) {
    downhill[row] = -slope_after(move, free[row]);
    for (std::size_t column = 0; column < free.size(); ++column) {
      block(row, column) = curvature_(free[row], free[column]);
    }
  }
  const Vector solved = solve_semidefinite(std::move(block), std::move(downhill),
                                           [&](std::size_t k) { return flat_stiffness(free[k]); });
  for (std::size_t row = 0; row < free.size(); ++row) move[free[row]] = solved[row];
}

// A primal-dual active set method: guess which coordinates end on a bound, solve for the others,
// and repeat until the guess stands.
Vector QuadraticModel::newton_step() const {
  constexpr int kMaxGuesses = 12;
  Vector separate(own_.size);
  for (std::size_t k = 0; k < own_.size; ++k) {
    separate[k] = within_bounds(k, -gradient_[k] / stiffness(k));
  }
  if (own_.size == 1 || !is_convex_) return separate;

  Vector move(own_.size);
  for (int guess = 0; guess < kMaxGuesses; ++guess) {
    Vector next(own_.size);
    std::vector<std::size_t> free;
    for (std::size_t k = 0; k < own_.size; ++k) {
      const double wanted = move[k] - slope_after(move, k) / stiffness(k);
      next[k] = within_bounds(k, wanted);
      if (next[k] == wanted) free.push_back(k);
    }
    minimise_over(free, next);
    if (next == move) return move;
    move = std::move(next);
  }
  // The guesses went in a circle. `separate` is zero only at the best response, so it is the floor.
  for (std::size_t k = 0; k < own_.size; ++k) move[k] = within_bounds(k, move[k]);
  return largest_magnitude(move) > largest_magnitude(separate) ? move : separate;
}

double QuadraticModel::saving(VectorView move) const {
  double saved = 0;
  for (std::size_t k = 0; k < own_.size; ++k) {
    saved -= move[k] * (gradient_[k] + slope_after(move, k)) / 2;
  }
  return saved;
}

}  // namespace nashnet
