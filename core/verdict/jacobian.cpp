#include "core/verdict/jacobian.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet {
namespace {

constexpr std::size_t kMaxEntries = 10'000'000;

void append_row(Jacobian& jacobian, VectorView dense) {
  std::vector<Term>& row = jacobian.rows.emplace_back();
  double total = 0;
  for (std::uint32_t column = 0; column < dense.size(); ++column) {
    if (!std::isfinite(dense[column])) {
      jacobian.is_finite = false;
    } else if (dense[column] != 0) {
      row.push_back({column, dense[column]});
      total += std::abs(dense[column]);
    }
  }
  jacobian.norm = std::max(jacobian.norm, total);
}

/// Osborne's balancing: the units in which each row is about as large as its column.
Vector balancing_units(const std::vector<std::vector<Term>>& rows) {
  constexpr int kMaxSweeps = 100;
  constexpr double kImbalance = 4;
  Vector units(rows.size(), 1);
  for (int sweep = 0; sweep < kMaxSweeps; ++sweep) {
    Vector row_sums(rows.size());
    Vector column_sums(rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      for (const auto& [column, entry] : rows[k]) {
        const double size = std::abs(entry) * units[column] / units[k];
        row_sums[k] += size;
        column_sums[column] += size;
      }
    }
    bool has_changed = false;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const double ratio = row_sums[k] / column_sums[k];
      if (!std::isnormal(ratio) || std::max(ratio, 1 / ratio) < kImbalance) continue;
      // Half of the correction, since all coordinates make theirs at once.
      units[k] *= std::sqrt(std::sqrt(ratio));
      has_changed = true;
    }
    if (!has_changed) break;
  }
  return units;
}

}  // namespace

void Jacobian::rescale(VectorView row_factors) {
  for (std::size_t k = 0; k < row_factors.size(); ++k) {
    for (Term& term : rows[k]) term.coefficient *= row_factors[k];
  }
  const Vector units = balancing_units(rows);
  if (row_factors.empty() && units == Vector(rows.size(), 1)) return;
  double largest = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    largest = std::max(largest, magnitude_dot(rows[k], units) / units[k]);
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (Term& term : rows[k]) term.coefficient *= units[term.operand] / units[k] / largest;
  }
  norm *= largest;
}

double Jacobian::dot(std::size_t k, const double* x) const {
  double sum = 0;
  for (const Term& term : rows[k]) sum += term.coefficient * x[term.operand];
  return sum;
}

Vector Jacobian::times(VectorView x) const {
  Vector result(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) result[k] = dot(k, x.data());
  return result;
}

Vector Jacobian::transposed_times(VectorView y) const {
  Vector result(rows.size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (const Term& term : rows[k]) result[term.operand] += term.coefficient * y[k];
  }
  return result;
}

std::size_t Jacobian::entries() const {
  std::size_t count = 0;
  for (const std::vector<Term>& row : rows) count += row.size();
  return count;
}

std::optional<Jacobian> jacobian_at(const Layout& layout, const Costs& costs, VectorView x,
                                    VectorView least_diagonal) {
  Jacobian jacobian;
  Vector dense;
  std::size_t entries = 0;
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const Block own = layout.block(player);
    dense.resize(own.size * x.size());
    costs[player]->jacobian(x, dense);
    for (std::size_t k = own.offset; k < own.end(); ++k) {
      const std::span row = std::span(dense).subspan((k - own.offset) * x.size(), x.size());
      if (!least_diagonal.empty() && !(std::isfinite(row[k]) && row[k] > least_diagonal[k])) {
        row[k] = least_diagonal[k];
      }
      append_row(jacobian, row);
      entries += jacobian.rows.back().size();
    }
    if (entries > kMaxEntries) return std::nullopt;
  }
  for (std::vector<Term>& row : jacobian.rows) {
    for (Term& term : row) term.coefficient /= jacobian.norm;
  }
  return jacobian;
}

}  // namespace nashnet
