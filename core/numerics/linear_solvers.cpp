#include "core/numerics/linear_solvers.hpp"

#include <Eigen/QR>
#include <Eigen/SparseCore>
#include <cmath>
#include <unsupported/Eigen/IterativeSolvers>

namespace nashnet {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

auto view(VectorView values) { return VectorXd::Map(values.data(), std::ssize(values)); }

/// About 1 / sqrt(size), as a power of two so that scaling by it is exact.
double equilibrating_factor(double size) {
  return std::isnormal(size) ? std::ldexp(1.0, -std::ilogb(size) / 2) : 1;
}

/// A LinearMap as Eigen's GMRES takes a matrix.
struct MatrixFree {
  const LinearMap& map;
  Eigen::Index size;

  [[nodiscard]] Eigen::Index rows() const { return size; }
  VectorXd operator*(const VectorXd& x) const {
    return view(map({x.data(), static_cast<std::size_t>(size)}));
  }
};

}  // namespace

struct LeastSquaresSolver::Factors {
  MatrixXd matrix;
  VectorXd row_scales;
  VectorXd column_scales;
  Eigen::CompleteOrthogonalDecomposition<MatrixXd> decomposition;

  [[nodiscard]] VectorXd solve(const VectorXd& right) const {
    return decomposition.rank() == 0 ? VectorXd::Zero(right.size()).eval()
                                     : decomposition.solve(right).eval();
  }
};

LeastSquaresSolver::LeastSquaresSolver(const SquareMatrix& matrix) {
  constexpr int kRuizIterations = 16;
  const auto size = static_cast<Eigen::Index>(matrix.size());
  const auto factors = std::make_shared<Factors>();
  MatrixXd& scaled = factors->matrix =
      MatrixXd::Map(matrix.entries().data(), size, size).transpose();
  factors->row_scales = factors->column_scales = VectorXd::Ones(size);
  for (int iteration = 0; iteration < kRuizIterations; ++iteration) {
    const VectorXd rows = scaled.cwiseAbs().rowwise().maxCoeff().unaryExpr(&equilibrating_factor);
    const VectorXd columns =
        scaled.cwiseAbs().colwise().maxCoeff().unaryExpr(&equilibrating_factor);
    if (rows.isOnes() && columns.isOnes()) break;
    scaled = rows.asDiagonal() * scaled * columns.asDiagonal();
    factors->row_scales.array() *= rows.array();
    factors->column_scales.array() *= columns.array();
  }
  factors->decomposition.compute(scaled);
  factors_ = factors;
}

// With w and v in the left and right null spaces that were found, w'Av is free of the
// factorisation's own error to first order, so it can be held against the rounding of the entries
// alone.
Rank LeastSquaresSolver::rank() const {
  constexpr double kSecondOrder = 1e-28;
  const MatrixXd& matrix = factors_->matrix;
  if (factors_->decomposition.rank() == matrix.rows()) return Rank::kFull;
  const VectorXd probe = view(noise(static_cast<std::size_t>(matrix.rows()), 1));
  const VectorXd left = probe - matrix * factors_->solve(probe);
  const VectorXd right = probe - factors_->solve(matrix * probe);
  long double sum = 0;
  long double size = 0;
  for (Eigen::Index row = 0; row < matrix.rows(); ++row) {
    for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
      const long double term =
          static_cast<long double>(matrix(row, column)) * left(row) * right(column);
      sum += term;
      size += std::abs(term) * kEpsilon + kSecondOrder;
    }
  }
  return std::abs(sum) <= size ? Rank::kDeficient : Rank::kDoubtful;
}

Vector LeastSquaresSolver::solve(VectorView right) const {
  const VectorXd solved = factors_->solve(factors_->row_scales.cwiseProduct(view(right)))
                              .cwiseProduct(factors_->column_scales);
  return {solved.begin(), solved.end()};
}

bool LeastSquaresSolver::is_consistent(VectorView right, VectorView error) const {
  constexpr double kSolverError = 1e-12;
  if (factors_->decomposition.rank() == factors_->matrix.rows()) return true;
  const VectorXd scaled = factors_->row_scales.cwiseProduct(view(right));
  const VectorXd objection = factors_->row_scales.cwiseProduct(view(error));
  const VectorXd residual = scaled - factors_->matrix * factors_->solve(scaled);
  return residual.lpNorm<Eigen::Infinity>() <=
         2 * objection.lpNorm<Eigen::Infinity>() + kSolverError * scaled.lpNorm<Eigen::Infinity>();
}

std::optional<Vector> solve_iteratively(const LinearMap& map, VectorView right, double tolerance) {
  constexpr Eigen::Index kRestart = 200;
  Eigen::Index products = 2000;
  const double unit = largest_magnitude(right);
  if (unit == 0) return Vector(right.size());
  const VectorXd target = view(right) / unit;
  const MatrixFree matrix{map, target.size()};
  VectorXd solved = VectorXd::Zero(target.size());
  double reached = tolerance;
  // Eigen::GMRES wraps this function, and would need the map dressed as a sparse matrix.
  Eigen::internal::gmres(matrix, target, solved, Eigen::IdentityPreconditioner(), products,
                         kRestart, reached);
  if (!((target - matrix * solved).norm() <= 10 * tolerance * target.norm())) return std::nullopt;
  solved *= unit;
  return Vector(solved.begin(), solved.end());
}

}  // namespace nashnet
