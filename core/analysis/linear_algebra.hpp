#pragma once

#include <complex>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

/// Dense, row by row.
class SquareMatrix {
 public:
  explicit SquareMatrix(std::size_t size) : size_(size), entries_(size * size) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] VectorView entries() const { return entries_; }
  [[nodiscard]] std::span<double> entries() { return entries_; }
  double operator()(std::size_t row, std::size_t column) const {
    return entries_[row * size_ + column];
  }
  double& operator()(std::size_t row, std::size_t column) { return entries_[row * size_ + column]; }

 private:
  std::size_t size_;
  Vector entries_;
};

bool all_finite(VectorView values);
/// The largest magnitude among the finite values; 0 if there is none.
double largest_magnitude(VectorView values);
/// Spread evenly over (-1, 1), and the same on every platform.
Vector noise(std::size_t size, std::uint64_t seed);

/// Up to rounding, and whatever the units of each coordinate.
bool is_positive_semidefinite(const SquareMatrix& symmetric);

/// Solves `symmetric` * x = `right`. Where the matrix is singular, `flat(k)` stands in for the
/// pivot of coordinate k.
Vector solve_semidefinite(SquareMatrix symmetric, Vector right,
                          const std::function<double(std::size_t)>& flat);

/// The inverse of `left`, times `right`. Not finite if `left` is singular.
SquareMatrix left_divide(const SquareMatrix& left, const SquareMatrix& right);

/// Empty if they cannot be found.
std::vector<std::complex<double>> eigenvalues(const SquareMatrix& matrix);

struct EigenvalueRange {
  double smallest = 0;
  double largest = 0;
  bool settled = true;  ///< False if the true range may be wider.
};

/// Of the symmetric matrix that `multiply` applies, from at most `max_products` products.
EigenvalueRange eigenvalue_range(std::size_t size,
                                 const std::function<Vector(VectorView)>& multiply,
                                 std::size_t max_products);

}  // namespace nashnet
