#include "core/analysis/linear_algebra.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace nashnet {
namespace {

/// A pivot this small beside its diagonal entry is rounding, not curvature.
constexpr double kSingular = 1e-12;

Eigen::MatrixXd to_eigen(const SquareMatrix& matrix) {
  const auto size = static_cast<Eigen::Index>(matrix.size());
  return Eigen::MatrixXd::Map(matrix.entries().data(), size, size).transpose();
}

double dot(VectorView a, VectorView b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Gaussian elimination of one coordinate from the later ones, in the lower triangle.
void eliminate(SquareMatrix& matrix, std::size_t pivot) {
  for (std::size_t row = pivot + 1; row < matrix.size(); ++row) {
    const double factor = matrix(row, pivot) / matrix(pivot, pivot);
    if (factor == 0) continue;
    for (std::size_t column = pivot + 1; column <= row; ++column) {
      matrix(row, column) -= factor * matrix(column, pivot);
    }
  }
}

/// Returns the length that `vector` had.
double normalise(Vector& vector) {
  const double length = std::sqrt(dot(vector, vector));
  for (double& entry : vector) entry /= length;
  return length;
}

void orthogonalise(Vector& vector, const std::vector<Vector>& basis) {
  for (int pass = 0; pass < 2; ++pass) {  // The second removes the rounding of the first.
    for (const Vector& direction : basis) {
      const double overlap = dot(vector, direction);
      for (std::size_t k = 0; k < vector.size(); ++k) vector[k] -= overlap * direction[k];
    }
  }
}

EigenvalueRange tridiagonal_range(const Vector& diagonal, const Vector& beside) {
  const auto size = static_cast<Eigen::Index>(diagonal.size());
  const double unit = std::max(largest_magnitude(diagonal), largest_magnitude(beside));
  if (unit == 0) return {};
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(Eigen::VectorXd::Map(diagonal.data(), size) / unit,
                                Eigen::VectorXd::Map(beside.data(), size - 1) / unit,
                                Eigen::EigenvaluesOnly);
  return {unit * solver.eigenvalues()(0), unit * solver.eigenvalues()(size - 1)};
}

}  // namespace

bool all_finite(VectorView values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

double largest_magnitude(VectorView values) {
  double largest = 0;
  for (const double value : values) {
    if (std::isfinite(value)) largest = std::max(largest, std::abs(value));
  }
  return largest;
}

Vector noise(std::size_t size, std::uint64_t seed) {
  std::mt19937_64 bits(seed);
  Vector values(size);
  for (double& value : values) value = std::ldexp(static_cast<double>(bits() >> 11U), -52) - 1;
  return values;
}

bool is_positive_semidefinite(const SquareMatrix& symmetric) {
  SquareMatrix work = symmetric;
  for (std::size_t k = 0; k < work.size(); ++k) work(k, k) *= 1 + 100 * kSingular;
  for (std::size_t k = 0; k < work.size(); ++k) {
    if (work(k, k) < 0) return false;
    if (work(k, k) > 0) {
      eliminate(work, k);
      continue;
    }
    for (std::size_t row = k + 1; row < work.size(); ++row) {
      if (work(row, k) != 0) return false;
    }
  }
  return true;
}

Vector solve_semidefinite(SquareMatrix symmetric, Vector right,
                          const std::function<double(std::size_t)>& flat) {
  const std::size_t size = right.size();
  Vector diagonal(size);
  for (std::size_t k = 0; k < size; ++k) diagonal[k] = symmetric(k, k);
  for (std::size_t k = 0; k < size; ++k) {
    if (symmetric(k, k) <= kSingular * diagonal[k]) symmetric(k, k) = flat(k);
    eliminate(symmetric, k);
    for (std::size_t row = k + 1; row < size; ++row) {
      right[row] -= symmetric(row, k) / symmetric(k, k) * right[k];
    }
  }
  for (std::size_t k = size; k-- > 0;) {
    for (std::size_t row = k + 1; row < size; ++row) right[k] -= symmetric(row, k) * right[row];
    right[k] /= symmetric(k, k);
  }
  return right;
}

SquareMatrix left_divide(const SquareMatrix& left, const SquareMatrix& right) {
  const Eigen::MatrixXd quotient = to_eigen(left).partialPivLu().solve(to_eigen(right));
  SquareMatrix result(left.size());
  Eigen::MatrixXd::Map(result.entries().data(), quotient.rows(), quotient.cols()) =
      quotient.transpose();
  return result;
}

std::vector<std::complex<double>> eigenvalues(const SquareMatrix& matrix) {
  if (matrix.size() == 0 || !all_finite(matrix.entries())) return {};
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(to_eigen(matrix), /*computeEigenvectors=*/false);
  if (solver.info() != Eigen::Success) return {};
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

// Lanczos' method. It is exact once its basis spans all that the first vector can reach.
EigenvalueRange eigenvalue_range(std::size_t size,
                                 const std::function<Vector(VectorView)>& multiply,
                                 std::size_t max_products) {
  constexpr std::size_t kProductsPerLook = 20;
  std::vector<Vector> basis{noise(size, 1)};
  normalise(basis.back());
  Vector diagonal;
  Vector beside;
  EigenvalueRange earlier{kInfinity, -kInfinity};
  while (true) {
    Vector next = multiply(basis.back());
    diagonal.push_back(dot(next, basis.back()));
    orthogonalise(next, basis);
    beside.push_back(normalise(next));
    const double rounding = 1e-14 * largest_magnitude(diagonal);
    if (basis.size() == size || !(beside.back() > rounding)) {
      return tridiagonal_range(diagonal, beside);
    }
    if (basis.size() % kProductsPerLook == 0 || basis.size() == max_products) {
      EigenvalueRange range = tridiagonal_range(diagonal, beside);
      range.settled = earlier.smallest - range.smallest <= 100 * rounding &&
                      range.largest - earlier.largest <= 100 * rounding;
      if (range.settled || basis.size() == max_products) return range;
      earlier = range;
    }
    basis.push_back(std::move(next));
  }
}

}  // namespace nashnet
