#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/game/game.hpp"

namespace nashnet {

/// Empty if some point within the bounds meets every shared constraint. Otherwise the indices, in
/// rising order, of a few shared constraints that cannot hold together within the bounds.
std::vector<std::size_t> conflicting_constraints(const Game& game);

/// The same for constraints that are convex in `block`, with the other coordinates at the start.
std::vector<std::size_t> conflicting_constraints(std::span<const Constraint> constraints,
                                                 const Box& box, VectorView start, Block block);

}  // namespace nashnet
