#include "core/numerics/linear_algebra.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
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

}  // namespace nashnet
