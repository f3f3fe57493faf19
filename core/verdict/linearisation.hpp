#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/game/cost.hpp"
#include "core/game/program.hpp"

namespace nashnet {

/// The pseudogradient to first order around a point, and how well its value there is known.
class Linearisation {
 public:
  /// `layout` and `costs` outlive it.
  Linearisation(const Layout& layout, const Costs& costs, VectorView x);

  /// Visits the Jacobian's rows. Entries that are not finite are left out.
  void for_each_row(const std::function<void(std::size_t, std::span<const Term>)>& visit) const;
  [[nodiscard]] Vector times(VectorView direction) const;
  /// The product with the entries' magnitudes.
  [[nodiscard]] Vector magnitudes_times(VectorView sizes) const;

  Vector point;
  Vector gradient;
  Vector error;  ///< Of each entry of the gradient.
  /// A term of some cost's curvature is lost in the rounding of a far larger one.
  bool hides_curvature = false;

 private:
  [[nodiscard]] std::vector<std::vector<Term>> rows_of(PlayerIndex player) const;

  const Layout& layout_;
  const Costs& costs_;
  /// By player, for as many as fit in memory. The others' are computed again at each use.
  std::vector<std::vector<std::vector<Term>>> stored_;
};

}  // namespace nashnet
