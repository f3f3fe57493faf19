#pragma once

#include <vector>

#include "core/graph/digraph.hpp"

namespace nashnet::aggregate {

inline constexpr PlayerIndex kLeader = 0;

/// Shortest paths along the arrows from every player to the leader.
struct SpanningTree {
  explicit SpanningTree(const Digraph& graph);

  std::vector<PlayerIndex> parents;  ///< The listener that adds a player's sum to its own.
  Round pass_length = 0;             ///< The rounds from the leader to everyone and back.
};

}  // namespace nashnet::aggregate
