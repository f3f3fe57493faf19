#pragma once

#include <optional>
#include <vector>

#include "core/game/cost.hpp"
#include "core/game/layout.hpp"
#include "core/game/program.hpp"

namespace nashnet {

/// The derivative of the pseudogradient at one point: row k tells how the gradient in coordinate k
/// changes with every coordinate. Sparse, and scaled so that no size of cost overflows.
struct Jacobian {
  std::vector<std::vector<Term>> rows;  ///< Over `norm`.
  double norm = 0;                      ///< The largest sum of magnitudes along a true row.
  bool is_finite = true;                ///< If not, the entries that were not are left out.

  /// Of row k with `x`.
  [[nodiscard]] double dot(std::size_t k, const double* x) const;
  [[nodiscard]] Vector times(VectorView x) const;
  [[nodiscard]] Vector transposed_times(VectorView y) const;
  [[nodiscard]] std::size_t entries() const;

  /// Multiplies each row by its factor, if any are given. Where the coordinates' units inflate the
  /// norm, it also changes them, by a diagonal similarity that keeps the eigenvalues.
  void rescale(VectorView row_factors);
};

/// Nothing if it is too large to hold. `least_diagonal`, if given, lifts smaller diagonal entries.
std::optional<Jacobian> jacobian_at(const Layout& layout, const Costs& costs, VectorView x,
                                    VectorView least_diagonal = {});

}  // namespace nashnet
