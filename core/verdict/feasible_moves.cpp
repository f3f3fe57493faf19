#include "core/verdict/feasible_moves.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet {
namespace {

/// A sum this much smaller than its terms is zero.
constexpr double kCancellation = 1e-12;

double rounded_dot(VectorView a, VectorView b) {
  double sum = 0;
  double size = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    if (a[k] == 0) continue;
    sum += a[k] * b[k];
    size += std::abs(a[k] * b[k]);
  }
  return std::abs(sum) > kCancellation * size ? sum : 0;
}

Vector unit_vector(std::size_t size, std::size_t k) {
  Vector unit(size);
  unit[k] = 1;
  return unit;
}

/// Turns `basis` into one of its vectors that are orthogonal to `normal`, by elimination.
void restrict_to(std::vector<Vector>& basis, VectorView normal) {
  const auto size = [&](const Vector& each) { return std::abs(rounded_dot(each, normal)); };
  const auto largest = std::ranges::max_element(basis, {}, size);
  if (largest == basis.end() || size(*largest) == 0) return;
  const Vector pivot = std::move(*largest);
  basis.erase(largest);
  for (Vector& each : basis) {
    const double factor = rounded_dot(each, normal) / rounded_dot(pivot, normal);
    for (std::size_t k = 0; k < each.size(); ++k) each[k] -= factor * pivot[k];
  }
}

bool is_semidefinite_on(const SquareMatrix& hessian, const std::vector<Vector>& basis) {
  const std::size_t size = hessian.size();
  SquareMatrix reduced(basis.size());
  Vector image(size);
  for (std::size_t column = 0; column < basis.size(); ++column) {
    for (std::size_t k = 0; k < size; ++k) {
      image[k] = rounded_dot(basis[column], hessian.entries().subspan(k * size, size));
    }
    for (std::size_t row = 0; row < basis.size(); ++row)
      reduced(row, column) = rounded_dot(basis[row], image);
  }
  return is_positive_semidefinite(reduced);
}

}  // namespace

FeasibleMoves::FeasibleMoves(const Game& game, const Residuals& at, PlayerIndex player) {
  const Block own = game.layout.block(player);
  for (std::size_t k = own.offset; k < own.end(); ++k) {
    down_.push_back(at.decisions[k] - game.box.lower[k]);
    up_.push_back(game.box.upper[k] - at.decisions[k]);
    const double room = at.gradient[k] > 0 ? -down_.back() : up_.back();
    bound_prices_.push_back(at.best_response[k] == room ? at.gradient[k] : 0);
  }
  for (std::size_t row = 0; row < game.shared.size(); ++row) {
    const Constraint& constraint = game.shared[row];
    Limit limit{Vector(own.size),
                std::max(0.0, constraint.bound - dot(constraint.terms, at.decisions)),
                at.multipliers[row], constraint.is_equality};
    for (const auto& [k, coefficient] : constraint.terms) {
      if (own.contains(k) && constraint.binds(k)) limit.normal[k - own.offset] += coefficient;
    }
    if (largest_magnitude(limit.normal) > 0) rows_.push_back(std::move(limit));
  }
}

double FeasibleMoves::reach(VectorView direction) const {
  double length = kInfinity;
  for (std::size_t k = 0; k < direction.size(); ++k) {
    if (direction[k] == 0) continue;
    length = std::min(length, (direction[k] > 0 ? up_[k] : down_[k]) / std::abs(direction[k]));
  }
  for (const Limit& row : rows_) {
    const double rate = rounded_dot(direction, row.normal);
    if (rate > 0 && !row.is_equality) length = std::min(length, row.slack / rate);
  }
  return length;
}

std::vector<Vector> FeasibleMoves::null_space(bool keeps_priced) const {
  std::vector<Vector> basis;
  for (std::size_t k = 0; k < up_.size(); ++k) {
    const bool is_fixed = down_[k] + up_[k] == 0 || (keeps_priced && bound_prices_[k] != 0);
    if (!is_fixed) basis.push_back(unit_vector(up_.size(), k));
  }
  for (const Limit& row : rows_) {
    if (row.is_equality || (keeps_priced && row.price > 0)) restrict_to(basis, row.normal);
  }
  return basis;
}

std::vector<Vector> FeasibleMoves::directions() const {
  std::vector<Vector> all = null_space(false);
  if (rows_.empty()) return all;
  for (Vector& direction : null_space(true)) {
    if (std::ranges::find(all, direction) == all.end()) all.push_back(std::move(direction));
  }
  return all;
}

bool FeasibleMoves::is_local_minimum(const SquareMatrix& hessian) const {
  return is_semidefinite_on(hessian, null_space(true));
}

// An upper bound on -normal . move, by the box that the bounds and each single row imply.
double FeasibleMoves::furthest_from(const Limit& limit) const {
  const auto room = [&](std::size_t k, double sign) { return sign > 0 ? up_[k] : down_[k]; };
  const auto tightened = [&](std::size_t k, double sign, const Limit& row) {
    if (row.normal[k] == 0 || (sign * row.normal[k] < 0 && !row.is_equality)) return kInfinity;
    const double side = sign * row.normal[k] > 0 ? 1 : -1;
    double slack = row.slack;
    for (std::size_t l = 0; l < up_.size(); ++l) {
      if (l != k && row.normal[l] != 0)
        slack += std::abs(row.normal[l]) * room(l, -side * row.normal[l]);
    }
    return slack / std::abs(row.normal[k]);
  };
  double distance = 0;
  for (std::size_t k = 0; k < up_.size(); ++k) {
    if (limit.normal[k] == 0) continue;
    const double sign = limit.normal[k] > 0 ? -1 : 1;
    double length = room(k, sign);
    for (const Limit& row : rows_) length = std::min(length, tightened(k, sign, row));
    distance += std::abs(limit.normal[k]) * length;
  }
  return distance;
}

// A move that leaves a limit by d, of at most D, costs price * d >= price * d^2 / D.
bool FeasibleMoves::is_global_minimum(SquareMatrix hessian) const {
  std::vector<Limit> priced = rows_;
  for (std::size_t k = 0; k < up_.size(); ++k) {
    if (bound_prices_[k] == 0) continue;
    priced.push_back({.normal = Vector(up_.size()), .price = std::abs(bound_prices_[k])});
    priced.back().normal[k] = bound_prices_[k] > 0 ? -1 : 1;
  }
  std::vector<Vector> basis = null_space(false);
  for (const Limit& limit : priced) {
    if (limit.is_equality || !(limit.price > 0)) continue;
    const double weight = 2 * limit.price / furthest_from(limit);
    if (weight == kInfinity) restrict_to(basis, limit.normal);
    for (std::size_t k = 0; k < up_.size() && weight < kInfinity; ++k) {
      for (std::size_t l = 0; l < up_.size() && limit.normal[k] != 0; ++l) {
        hessian(k, l) += weight * limit.normal[k] * limit.normal[l];
      }
    }
  }
  return is_semidefinite_on(hessian, basis);
}

}  // namespace nashnet
