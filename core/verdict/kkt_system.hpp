#pragma once

#include <optional>
#include <vector>

#include "core/game/game.hpp"
#include "core/numerics/linear_solvers.hpp"
#include "core/verdict/linearisation.hpp"

namespace nashnet {

/// The linearised equilibrium conditions on one active set:
///
///     [ J  B' ] [ step        ]
///     [ A  0  ] [ multipliers ]
///
/// B is A, but that a player's own constraint keeps only its entries in that player's coordinates.
/// Its vectors have an entry for each coordinate and then for each shared constraint. Only those
/// listed as unknowns take part: the coordinates off their bounds, and the binding constraints.
class KktSystem {
 public:
  /// The references outlive it. `scales` are the coordinates' sizes.
  KktSystem(const Game& game, const Linearisation& model, std::vector<std::size_t> unknowns,
            VectorView scales);

  /// By least squares if it is singular. Nothing if it is too large and too ill-conditioned.
  std::optional<Vector> solve(VectorView right);
  /// The rest ask about the last solution.
  [[nodiscard]] Rank rank() const { return dense_ ? dense_->rank() : Rank::kFull; }
  [[nodiscard]] bool is_consistent(VectorView right, VectorView error) const;

  struct Sensitivity {
    Vector bound;      ///< On the change in each entry of the solution.
    Vector direction;  ///< The largest single change found.
  };
  /// To changes of up to `error` in the right-hand side. For a large system it is sampled.
  std::optional<Sensitivity> sensitivity(VectorView error);

 private:
  void choose_scales(VectorView scales);
  void factorise();
  [[nodiscard]] Vector times(VectorView scaled) const;
  [[nodiscard]] Vector gather(VectorView right) const;
  [[nodiscard]] Vector scatter(VectorView scaled) const;

  const Game& game_;
  const Linearisation& model_;
  std::vector<std::size_t> unknowns_;
  Vector row_sizes_;
  Vector column_scales_;
  std::optional<LeastSquaresSolver> dense_;
};

}  // namespace nashnet
