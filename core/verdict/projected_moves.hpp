#pragma once

#include "core/verdict/residuals.hpp"

namespace nashnet {

/// Whether the player's problem has kinks or curved constraints, so that its smooth piece tells
/// nothing of long moves.
bool needs_projected_moves(const Game& game, const Costs& costs, PlayerIndex player);

/// The most that the player saves on the way to some distant feasible points, from a point within
/// `accuracy` of its first-order conditions. A convex cost saves nothing.
double projected_saving(const Game& game, const Costs& costs, const Residuals& at,
                        PlayerIndex player, double accuracy);

}  // namespace nashnet
