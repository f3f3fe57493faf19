#include "formats/topology/laplacian.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace nashnet {
namespace {

/// Relative to the diagonal. A paper prints three thirds as 0.33 each.
constexpr double kSumTolerance = 0.02;

}  // namespace

bool is_laplacian(std::span<const MatrixEntry> entries, std::size_t size) {
  std::vector<double> diagonal(size);
  std::vector<double> row_sums(size);
  std::vector<double> column_sums(size);
  for (const MatrixEntry& entry : entries) {
    if (entry.row == entry.column) {
      diagonal[entry.row] += entry.value;
    } else if (entry.value > 0) {
      return false;
    }
    row_sums[entry.row] += entry.value;
    column_sums[entry.column] += entry.value;
  }
  const auto vanishes = [](double sum, double degree) {
    return std::isfinite(sum) && std::abs(sum) <= kSumTolerance * degree;
  };
  return std::ranges::any_of(diagonal, [](double degree) { return degree > 0; }) &&
         (std::ranges::equal(row_sums, diagonal, vanishes) ||
          std::ranges::equal(column_sums, diagonal, vanishes));
}

}  // namespace nashnet
