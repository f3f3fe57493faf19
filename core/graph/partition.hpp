#pragma once

#include <vector>

#include "core/graph/digraph.hpp"

namespace nashnet {

/// Where part number `part` begins when `size` items are cut into `parts` runs of equal length.
inline std::size_t part_start(std::size_t part, std::size_t parts, std::size_t size) {
  return part * size / parts;
}

/// Orders `players` so that few arrows cross when the order is cut into `parts` such runs.
std::vector<PlayerIndex> partition_order(const Digraph& graph, std::vector<PlayerIndex> players,
                                         std::size_t parts);

}  // namespace nashnet
