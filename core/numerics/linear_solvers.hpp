#pragma once

#include <memory>
#include <optional>

#include "core/numerics/linear_algebra.hpp"

namespace nashnet {

enum class Rank : std::uint8_t {
  kFull,
  kDeficient,  ///< Rounding of the entries can account for all that is missing.
  kDoubtful,   ///< Too nearly singular to solve, and yet not singular.
};

/// A dense system that may be singular. Its rows and columns are equilibrated first, so its rank
/// does not depend on their units.
class LeastSquaresSolver {
 public:
  explicit LeastSquaresSolver(const SquareMatrix& matrix);

  [[nodiscard]] Rank rank() const;
  /// The shortest of the vectors that leave the least residual.
  [[nodiscard]] Vector solve(VectorView right) const;
  /// Whether `right`, known to within `error`, may lie in the matrix's range.
  [[nodiscard]] bool is_consistent(VectorView right, VectorView error) const;

 private:
  struct Factors;
  std::shared_ptr<const Factors> factors_;
};

/// Solves by restarted GMRES, to this relative residual. Nothing if that is not reached.
std::optional<Vector> solve_iteratively(const LinearMap& map, VectorView right, double tolerance);

}  // namespace nashnet
