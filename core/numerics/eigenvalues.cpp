#include "core/numerics/eigenvalues.hpp"

#include <Spectra/SymEigsSolver.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

namespace nashnet {
namespace {

/// What is left of a product is rounding if it is this much shorter.
constexpr double kInvariant = 1e-12;
/// On the residual; the value's error is near its square.
constexpr double kLanczosTolerance = 1e-7;
constexpr std::size_t kLargestBasis = 30;

/// A map over `unit`, plus the identity. Spectra's tolerances are relative to each eigenvalue, and
/// partly absolute, so it needs them to be of the order of 1.
struct ShiftedMap {
  using Scalar = double;

  [[nodiscard]] Eigen::Index rows() const { return static_cast<Eigen::Index>(size); }
  [[nodiscard]] Eigen::Index cols() const { return rows(); }
  void perform_op(const double* in, double* out) const {
    const Vector image = map({in, size});
    for (std::size_t k = 0; k < size; ++k) out[k] = image[k] / unit + in[k];
  }

  const LinearMap& map;
  std::size_t size;
  double unit;
};

/// Also shows the estimates that have not converged.
struct Lanczos : Spectra::SymEigsSolver<ShiftedMap> {
  using SymEigsSolver::m_ritz_val;
  using SymEigsSolver::SymEigsSolver;
};

/// `wanted` is 1 for only the largest, or 2 for both ends.
EigenvalueRange lanczos(std::size_t size, const LinearMap& multiply, std::size_t max_products,
                        Eigen::Index wanted) {
  const Vector start = noise(size, 1);
  const Vector image = multiply(start);
  if (!all_finite(image)) return {-kInfinity, kInfinity, false};
  const double unit = largest_magnitude(image);
  // Spectra 1.0 goes wrong if its first vector is an eigenvector. The shift leaves that to a
  // multiple of the identity, and lets an eigenvalue of 0 meet a relative tolerance.
  const double quotient = dot(image, start) / dot(start, start);
  Vector rest = image;
  add_scaled(rest, -quotient, start);
  if (largest_magnitude(rest) <= 100 * kInvariant * unit) return {quotient, quotient};
  const std::size_t basis = std::min(size, kLargestBasis);
  ShiftedMap shifted{multiply, size, unit};
  Lanczos solver(shifted, wanted, static_cast<Eigen::Index>(basis));
  solver.init(start.data());
  solver.compute(wanted == 1 ? Spectra::SortRule::LargestAlge : Spectra::SortRule::BothEnds,
                 static_cast<Eigen::Index>(max_products / basis + 1), kLanczosTolerance);
  const auto value = [&](Eigen::Index k) { return unit * (solver.m_ritz_val(k) - 1); };
  return {value(wanted - 1), value(0), solver.info() == Spectra::CompInfo::Successful};
}

/// Spectra takes no matrix with fewer than three rows.
EigenvalueRange range_of_small(std::size_t size, const LinearMap& multiply) {
  if (size == 1) {
    const double only = multiply(Vector{1}).front();
    return {only, only};
  }
  const Vector first = multiply(Vector{1, 0});
  const double last = multiply(Vector{0, 1}).back();
  const double radius = std::hypot((first[0] - last) / 2, first[1]);
  return {(first[0] + last) / 2 - radius, (first[0] + last) / 2 + radius};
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

// Arnoldi's method, with no restart. The tuner needs every Ritz value that a fixed budget pins
// down, where Spectra gives a number of converged ones that is chosen beforehand.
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
    if (leftover <= kInvariant * length || used + 1 == rows) leftover = 0;
  }
  return trusted_eigenvalues(projected.topLeftCorner(used, used), leftover);
}

EigenvalueRange eigenvalue_range(std::size_t size, const LinearMap& multiply,
                                 std::size_t max_products) {
  return size < 3 ? range_of_small(size, multiply) : lanczos(size, multiply, max_products, 2);
}

double largest_eigenvalue(std::size_t size, const LinearMap& multiply, std::size_t max_products) {
  return (size < 3 ? range_of_small(size, multiply) : lanczos(size, multiply, max_products, 1))
      .largest;
}

}  // namespace nashnet
