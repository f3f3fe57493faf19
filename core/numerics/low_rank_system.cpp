#include "core/numerics/low_rank_system.hpp"

#include <algorithm>

namespace nashnet {
namespace {

/// The product form is the quicker with fewer products than the dimension over this.
constexpr std::size_t kDimensionsPerProduct = 5;

/// Adds weight * row * row' to a matrix. A long row is spread out first, so that the loop
/// vectorises.
void add_lower_triangle(Vector& matrix, std::size_t size, double weight, SparseView row) {
  constexpr std::size_t kLongRow = 16;
  Vector spread(row.size() < kLongRow ? 0 : size);
  if (!spread.empty()) add_scaled(spread, 1, row);
  for (const auto& [i, left] : row) {
    double* const target = &matrix[i * size];
    const double factor = weight * left;
    if (!spread.empty()) {
      for (std::size_t j = 0; j <= i; ++j) target[j] += factor * spread[j];
      continue;
    }
    for (const auto& [j, right] : row) {
      if (j <= i) target[j] += factor * right;
    }
  }
}

}  // namespace

void LowRankSystem::reset(VectorView diagonal) {
  diagonal_.assign(diagonal.begin(), diagonal.end());
  negative_diagonal_.assign(diagonal.size(), 0);
  products_.clear();
}

void LowRankSystem::add(double weight, SparseView row) {
  if (weight == 0 || row.empty()) return;
  if (row.size() > 1) return products_.add(weight, row);
  (weight > 0 ? diagonal_ : negative_diagonal_)[row[0].operand] +=
      weight * row[0].coefficient * row[0].coefficient;
}

bool LowRankSystem::factor() { return factor(true); }
void LowRankSystem::factor_positive_part() { factor(false); }

bool LowRankSystem::factor(bool keeps_negative) {
  pivots_ = diagonal_;
  factors_.clear();
  is_dense_ = products_.weights.size() * kDimensionsPerProduct > diagonal_.size();
  return is_dense_ ? factor_dense(keeps_negative) : factor_product_form(keeps_negative);
}

// Positive products go first, so that every matrix on the way is definite if the last one is.
bool LowRankSystem::factor_product_form(bool keeps_negative) {
  SparseVector postponed;
  for (std::uint32_t k = 0; keeps_negative && k < pivots_.size(); ++k) {
    if (pivots_[k] + negative_diagonal_[k] > 0) {
      pivots_[k] += negative_diagonal_[k];
    } else {
      postponed.push_back({k, 1});
    }
  }
  const auto& [rows, weights] = products_;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (weights[r] > 0) append_factor(weights[r], rows[r]);
  }
  for (std::size_t r = 0; keeps_negative && r < rows.size(); ++r) {
    if (weights[r] < 0 && !append_factor(weights[r], rows[r])) return false;
  }
  return std::ranges::all_of(postponed, [&](const Term& unit) {
    return append_factor(negative_diagonal_[unit.operand], {&unit, 1});
  });
}

bool LowRankSystem::append_factor(double weight, SparseView row) {
  const std::size_t size = pivots_.size();
  Vector p(size);
  add_scaled(p, 1, row);
  solve_lower(p);
  factors_.insert(factors_.end(), p.begin(), p.end());
  double t = 1 / weight;
  for (std::size_t k = 0; k < size; ++k) {
    const double ratio = p[k] / pivots_[k];
    const double next = t + p[k] * ratio;
    if (weight < 0 && !(next < 0)) return false;
    factors_.push_back(ratio / next);
    pivots_[k] *= next / t;
    t = next;
  }
  return true;
}

// Eliminates from the last variable to the first, and skips zeros: callers put last the variables
// that touch few others.
bool LowRankSystem::factor_dense(bool keeps_negative) {
  const std::size_t size = pivots_.size();
  factors_.resize(size * size);
  for (std::size_t k = 0; k < size; ++k) {
    factors_[k * size + k] = diagonal_[k] + (keeps_negative ? negative_diagonal_[k] : 0);
  }
  bool has_negative = keeps_negative && std::ranges::min(negative_diagonal_) < 0;
  for (std::size_t r = 0; r < products_.rows.size(); ++r) {
    const double weight = products_.weights[r];
    if (weight < 0 && !keeps_negative) continue;
    has_negative |= weight < 0;
    add_lower_triangle(factors_, size, weight, products_.rows[r]);
  }
  for (std::size_t k = size; k-- > 0;) {
    double* const row = &factors_[k * size];
    if (has_negative && !(row[k] > 0)) return false;
    // Only rounding can take a pivot below the diagonal to which positive products were added.
    pivots_[k] = has_negative ? row[k] : std::max(row[k], diagonal_[k]);
    for (std::size_t i = k; i-- > 0;) {
      if (row[i] == 0) continue;
      const double multiplier = row[i] / pivots_[k];
      double* const target = &factors_[i * size];
      for (std::size_t j = 0; j <= i; ++j) target[j] -= multiplier * row[j];
      row[i] = multiplier;
    }
  }
  return true;
}

void LowRankSystem::solve_lower(std::span<double> right) const {
  const std::size_t size = right.size();
  for (std::size_t first = 0; first < factors_.size(); first += 2 * size) {
    const double* const p = &factors_[first];
    const double* const beta = p + size;
    double sum = 0;
    for (std::size_t k = 0; k < size; ++k) {
      right[k] -= p[k] * sum;
      sum += beta[k] * right[k];
    }
  }
}

void LowRankSystem::solve(std::span<double> right) const {
  const std::size_t size = right.size();
  if (is_dense_) {
    for (std::size_t k = size; k-- > 0;) {
      for (std::size_t j = 0; j < k; ++j) right[j] -= factors_[k * size + j] * right[k];
    }
    for (std::size_t k = 0; k < size; ++k) {
      double entry = right[k] / pivots_[k];
      for (std::size_t j = 0; j < k; ++j) entry -= factors_[k * size + j] * right[j];
      right[k] = entry;
    }
    return;
  }
  solve_lower(right);
  for (std::size_t k = 0; k < size; ++k) right[k] /= pivots_[k];
  for (std::size_t end = factors_.size(); end > 0; end -= 2 * size) {
    const double* const p = &factors_[end - 2 * size];
    const double* const beta = p + size;
    double sum = 0;
    for (std::size_t k = size; k-- > 0;) {
      right[k] -= beta[k] * sum;
      sum += p[k] * right[k];
    }
  }
}

}  // namespace nashnet
