#pragma once

#include <cstdint>
#include <string_view>

#include "core/graph/digraph.hpp"

namespace nashnet {

/// A strongly connected graph of players named 1..nodes, the same everywhere for the same seed.
/// `kind` is ring, complete, exponential, grid, random or unbalanced; else throws InputError.
Digraph make_graph(std::string_view kind, std::size_t nodes, std::uint64_t seed = 1);

}  // namespace nashnet
