#include "core/verdict/linearisation.hpp"

#include <cmath>

namespace nashnet {
namespace {

constexpr std::size_t kMaxStoredEntries = 10'000'000;
constexpr double kLostTerm = 1e-11;

}  // namespace

Linearisation::Linearisation(const Layout& layout, const Costs& costs, VectorView x)
    : point(x.begin(), x.end()), gradient(x.size()), layout_(layout), costs_(costs) {
  std::size_t entries = 0;
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    const Block own = layout.block(player);
    costs[player]->gradient(x, std::span(gradient).subspan(own.offset, own.size));
    const std::vector<Rounding> rounding = costs[player]->rounding(x);
    std::vector<std::vector<Term>> rows = rows_of(player);
    for (std::size_t row = 0; row < own.size; ++row) {
      // With nothing better known, the gradient is taken to be computed as one sum.
      double terms = std::abs(gradient[own.offset + row]);
      for (const auto& [column, slope] : rows[row]) {
        terms += std::abs(slope * x[column]);
        if (column != own.offset + row || rounding.empty()) continue;
        hides_curvature =
            hides_curvature || rounding[row].smallest_term < kLostTerm * std::abs(slope);
      }
      error.push_back(rounding.empty() ? kEpsilon * terms : rounding[row].error);
      entries += rows[row].size();
    }
    if (entries <= kMaxStoredEntries) stored_.push_back(std::move(rows));
  }
}

std::vector<std::vector<Term>> Linearisation::rows_of(PlayerIndex player) const {
  std::vector<std::vector<Term>> rows(layout_.block(player).size);
  Vector dense(rows.size() * point.size());
  costs_[player]->jacobian(point, dense);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::uint32_t column = 0; column < point.size(); ++column) {
      const double slope = dense[row * point.size() + column];
      if (slope != 0 && std::isfinite(slope)) rows[row].push_back({column, slope});
    }
  }
  return rows;
}

void Linearisation::for_each_row(
    const std::function<void(std::size_t, std::span<const Term>)>& visit) const {
  std::size_t k = 0;
  for (PlayerIndex player = 0; player < costs_.size(); ++player) {
    const auto visit_all = [&](const std::vector<std::vector<Term>>& rows) {
      for (const std::vector<Term>& row : rows) visit(k++, row);
    };
    player < stored_.size() ? visit_all(stored_[player]) : visit_all(rows_of(player));
  }
}

Vector Linearisation::times(VectorView direction) const {
  Vector product(point.size());
  for_each_row([&](std::size_t k, std::span<const Term> row) { product[k] = dot(row, direction); });
  return product;
}

Vector Linearisation::magnitudes_times(VectorView sizes) const {
  Vector product(point.size());
  for_each_row(
      [&](std::size_t k, std::span<const Term> row) { product[k] = magnitude_dot(row, sizes); });
  return product;
}

}  // namespace nashnet
