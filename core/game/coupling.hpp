#pragma once

#include "core/game/game.hpp"

// The ways in which the others' decisions move the edges of a player's problem. With either, a
// game often has many equilibria.
namespace nashnet {

/// Whether a player's own constraint reads the others' decisions, which makes a general GNEP.
bool has_coupled_constraints(const Game& game);
/// Whether a cost has a kink in its owner's decision whose place depends on the others'. A kink
/// that is only raised to a power above 1 is smooth, and does not count.
bool has_coupled_kinks(const Game& game);

}  // namespace nashnet
