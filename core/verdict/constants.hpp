#pragma once

#include <optional>

#include "core/game/cost.hpp"
#include "core/scenario.hpp"

namespace nashnet {

/// The constants in the paper's assumptions.
struct GameConstants {
  double monotonicity = kInfinity;  ///< Of the pseudogradient; positive if strongly monotone.
  double lipschitz = 0;             ///< Of the pseudogradient.
  double extended_lipschitz = 0;    ///< Of the gradients, each taken at its owner's estimate.
  /// The first player whose cost is not strictly convex in its own decision.
  std::optional<PlayerIndex> not_strictly_convex;
  /// If not, they are the worst of `samples` points around the start, and may be worse elsewhere.
  bool is_exact = false;
  int samples = 0;

  [[nodiscard]] bool is_strongly_monotone() const { return monotonicity > 0; }
};

/// Nothing if the game is too large, or has no finite curvature at any point tried.
std::optional<GameConstants> game_constants(const Game& game, const Costs& costs);

bool is_quadratic(const Costs& costs);
bool has_private_player(const Game& game);

}  // namespace nashnet
