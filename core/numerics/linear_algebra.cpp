#include "core/numerics/linear_algebra.hpp"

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

/// The largest eigenvalue of a projected matrix, and those whose error is small beside their real
/// part. The rest can lie anywhere, even on the wrong side of the imaginary axis.
std::vector<Complex> trusted_eigenvalues(const Eigen::MatrixXd& projected, double leftover) {
  constexpr double kLargestError = 0.3;
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(projected, /*computeEigenvectors=*/leftover > 0);
  if (solver.info() != Eigen::Success) return {};
  const Eigen::VectorXcd& values = solver.eigenvalues();
  if (leftover == 0) return {values.begin(), values.end()};
  const Eigen::MatrixXcd vectors = solver.eigenvectors();
  const double largest = values.cwiseAbs().maxCoeff();
  std::vector<Complex> trusted;
  for (Eigen::Index k = 0; k < values.size(); ++k) {
    const double error = leftover * std::abs(vectors(values.size() - 1, k));
    if (error <= kLargestError * std::abs(values(k).real()) ||
        std::abs(values(k)) >= 0.999 * largest) {
      trusted.push_back(values(k));
    }
  }
  return trusted;
}

}  // namespace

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

// Eigen stores by column, so it sees each of our matrices transposed.
Vector product(const SquareMatrix& matrix, VectorView table) {
  const auto size = static_cast<Eigen::Index>(matrix.size());
  const Eigen::Index width = std::ssize(table) / size;
  Vector result(table.size());
  Eigen::MatrixXd::Map(result.data(), width, size).noalias() =
      Eigen::MatrixXd::Map(table.data(), width, size) *
      Eigen::MatrixXd::Map(matrix.entries().data(), size, size);
  return result;
}

struct LinearSolver::Factors {
  Eigen::PartialPivLU<Eigen::MatrixXd> lu;
};

LinearSolver::LinearSolver(const SquareMatrix& matrix)
    : factors_(std::make_shared<Factors>(Factors{to_eigen(matrix).partialPivLu()})) {}

bool LinearSolver::is_singular() const {
  const Eigen::VectorXd pivots = factors_->lu.matrixLU().diagonal().cwiseAbs();
  return !(pivots.minCoeff() > kSingular * pivots.maxCoeff());
}

Vector LinearSolver::solve(VectorView right) const {
  const Eigen::VectorXd solved =
      factors_->lu.solve(Eigen::VectorXd::Map(right.data(), std::ssize(right)));
  return {solved.begin(), solved.end()};
}

SquareMatrix LinearSolver::inverse() const {
  const Eigen::MatrixXd inverted = factors_->lu.inverse();
  SquareMatrix result(static_cast<std::size_t>(inverted.rows()));
  Eigen::MatrixXd::Map(result.entries().data(), inverted.rows(), inverted.cols()) =
      inverted.transpose();
  return result;
}

// Arnoldi's method.
std::vector<Complex> outer_eigenvalues(std::size_t size, const LinearMap& map,
                                       std::size_t max_products) {
  const auto rows = static_cast<Eigen::Index>(size);
  const auto most = static_cast<Eigen::Index>(std::min(size, max_products));
  Eigen::MatrixXd basis(rows, most);
  Eigen::MatrixXd projected = Eigen::MatrixXd::Zero(most, most);
  Eigen::VectorXd next = Eigen::VectorXd::Map(noise(size, 1).data(), rows);
  double leftover = next.norm();
  Eigen::Index used = 0;
  for (; used < most && leftover > 0; ++used) {
    basis.col(used) = next / leftover;
    if (used > 0) projected(used, used - 1) = leftover;
    next = Eigen::VectorXd::Map(map({basis.col(used).data(), size}).data(), rows);
    const double length = next.norm();
    if (!std::isfinite(length)) return {};
    for (int pass = 0; pass < 2; ++pass) {  // The second removes the rounding of the first.
      const Eigen::VectorXd overlaps = basis.leftCols(used + 1).transpose() * next;
      next.noalias() -= basis.leftCols(used + 1) * overlaps;
      projected.col(used).head(used + 1) += overlaps;
      leftover = next.norm();
      if (leftover > 0.1 * length) break;
    }
    if (leftover <= kSingular * length || used + 1 == rows) leftover = 0;
  }
  return trusted_eigenvalues(projected.topLeftCorner(used, used), leftover);
}

// Lanczos' method. It is exact once its basis spans all that the first vector can reach.
EigenvalueRange eigenvalue_range(std::size_t size, const LinearMap& multiply,
                                 std::size_t max_products) {
  constexpr std::size_t kProductsPerLook = 20;
  // Most players have one coordinate, and seeding the noise would be most of their work.
  if (size == 1) {
    const double only = multiply(Vector{1}).front();
    return {only, only};
  }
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
