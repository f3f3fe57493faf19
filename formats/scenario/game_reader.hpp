#pragma once

#include "core/game/game.hpp"
#include "core/game/private_context.hpp"
#include "core/graph/digraph.hpp"
#include "formats/scenario/inputs.hpp"

namespace nashnet {

/// When a game is also compiled to its AggregativeForm, or else refused.
enum class Aggregate : std::uint8_t { kNever, kIfLarge, kAlways };

/// Reads, compiles and checks the `game` section. Throws InputError.
Game read_game(const Field& section, const Digraph& graph, Inputs& inputs, Aggregate aggregate);

/// Compiles the file that holds a private player's cost and constraints. Throws InputError.
PlayerCost read_cost_file(const Field& root, const PrivateContext& context, Inputs& inputs);

}  // namespace nashnet
