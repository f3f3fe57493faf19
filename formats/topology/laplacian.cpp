#include "formats/topology/laplacian.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace nashnet {
namespace {

/// Relative to the diagonal. A paper prints three thirds as 0.33 each.
constexpr double kSumTolerance = 0.02;

}  // namespace

bool has_laplacian_signs(std::span<const MatrixEntry> entries) {
  const auto has_positive = [&](bool on_diagonal) {
    return std::ranges::any_of(entries, [&](const MatrixEntry& entry) {
      return (entry.row == entry.column) == on_diagonal && entry.value > 0;
    });
  };
  const auto is_negative = [](const MatrixEntry& entry) { return entry.value < 0; };
  return has_positive(true) && !has_positive(false) && std::ranges::any_of(entries, is_negative);
}

std::optional<MatrixEntry> unbalanced_entry(std::span<const MatrixEntry> entries,
                                            std::size_t size) {
  std::vector<double> diagonal(size);
  std::vector<double> row_sums(size);
  std::vector<double> column_sums(size);
  for (const MatrixEntry& entry : entries) {
    if (entry.row == entry.column) diagonal[entry.row] += entry.value;
    row_sums[entry.row] += entry.value;
    column_sums[entry.column] += entry.value;
  }
  const auto vanishes = [](double sum, double degree) {
    return std::isfinite(sum) && std::abs(sum) <= kSumTolerance * degree;
  };
  if (std::ranges::equal(column_sums, diagonal, vanishes)) return std::nullopt;
  for (const MatrixEntry& entry : entries) {
    if (!vanishes(row_sums[entry.row], diagonal[entry.row])) return entry;
  }
  return std::nullopt;
}

}  // namespace nashnet
