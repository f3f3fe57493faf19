#pragma once

#include <vector>

#include "core/graph/chain.hpp"

namespace nashnet {

/// Applies the pseudo-inverse of a connected, symmetric Laplacian: by elimination as far as that
/// goes, and by conjugate gradients on the core that it leaves.
class LaplacianSolver {
 public:
  explicit LaplacianSolver(const Chain& symmetric);

  /// The potentials, of mean 0, that `currents` less their mean give rise to.
  [[nodiscard]] Vector solve(Vector currents) const;

 private:
  /// The core, or a coarser copy of it.
  struct Level {
    Vector degrees;
    Grouping grouping;
  };

  [[nodiscard]] Vector solve_core(Vector residual) const;
  [[nodiscard]] Vector precondition(Vector residual) const;
  [[nodiscard]] Vector scale_by_levels(const Vector& residual, std::size_t depth) const;

  ReducedChain reduction_;
  std::vector<Level> levels_;
  std::size_t ground_ = 0;  ///< The core's state whose potential is held at 0.
};

}  // namespace nashnet
