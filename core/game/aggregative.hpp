#pragma once

#include <memory>

#include "core/game/game.hpp"
#include "core/game/tape.hpp"

// A game's AggregativeForm, player by player.
namespace nashnet {

/// What one player of an aggregative game sees: a game in which it is the first of two, and the
/// second holds the others' sums at their start.
Game local_game(const Game& game, PlayerIndex player);
/// Its cost in that game.
std::shared_ptr<Cost> make_local_cost(const Game& game, PlayerIndex player);
/// The player's terms of the sums.
Vector summands_at(const Game& game, PlayerIndex player, VectorView decision);
/// Gives those terms.
Tape summands_tape(const Program& summands);

}  // namespace nashnet
