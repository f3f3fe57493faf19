#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/numerics/vectors.hpp"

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

/// Spread evenly over (-1, 1), and the same on every platform.
Vector noise(std::size_t size, std::uint64_t seed);

/// Up to rounding, and whatever the units of each coordinate.
bool is_positive_semidefinite(const SquareMatrix& symmetric);

/// Solves `symmetric` * x = `right`. Where the matrix is singular, `flat(k)` stands in for the
/// pivot of coordinate k.
Vector solve_semidefinite(SquareMatrix symmetric, Vector right,
                          const std::function<double(std::size_t)>& flat);

/// `matrix` times a table that has as many rows and is stored row by row.
Vector product(const SquareMatrix& matrix, VectorView table);

/// A matrix factorised once, to solve with many times.
class LinearSolver {
 public:
  explicit LinearSolver(const SquareMatrix& matrix);

  [[nodiscard]] bool is_singular() const;
  [[nodiscard]] Vector solve(VectorView right) const;
  [[nodiscard]] SquareMatrix inverse() const;

 private:
  struct Factors;
  std::shared_ptr<const Factors> factors_;
};

/// A matrix known only by its product with a vector.
using LinearMap = std::function<Vector(VectorView)>;
}  // namespace nashnet
