#pragma once

#include "core/game/local_problem.hpp"
#include "core/verdict/residuals.hpp"

namespace nashnet {

/// Whether the player has no kinks, and no constraints of its own but bounds.
bool has_only_bounds(const Game& game, const Costs& costs, PlayerIndex player);
/// Whether that holds for all players, and the shared constraints are linear.
bool is_smooth(const Game& game, const Costs& costs);
LocalProblem local_problem(const Game& game, const Costs& costs, PlayerIndex player);

/// Every player's ActivePiece at one point, joined into a game with smooth costs and linear
/// constraints. The verdict tests that in place of a game that is not smooth.
class SmoothGame {
 public:
  /// `multipliers` and `prices` are as in Iterate.
  SmoothGame(const Game& whole, const Costs& whole_costs, VectorView x, VectorView multipliers,
             VectorView prices);

  /// The same at another point, given new multipliers of all its constraints.
  [[nodiscard]] SmoothGame moved_to(VectorView x, VectorView multipliers) const;

  /// Under `shared` it lists all constraints, the shared ones first. An own one of a single
  /// coordinate has become a bound.
  Game game;
  Costs costs;
  Residuals at;
  /// By player, those of its constraints in the whole game. Empty for a cost that is only reported.
  std::vector<Vector> own_multipliers;

 private:
  void add_own_row(Constraint row, double multiplier, Block own, VectorView scales);

  const Game* whole_;
  const Costs* whole_costs_;
  std::size_t shared_rows_ = 0;  ///< With their ties.
};

}  // namespace nashnet
