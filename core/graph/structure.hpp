#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/graph/digraph.hpp"

namespace nashnet {

/// The strongly connected components, largest first, each in player order.
std::vector<std::vector<PlayerIndex>> strong_components(const Digraph& graph);
bool is_strongly_connected(const Digraph& graph);
/// Whether every player's in-weight equals its out-weight, up to rounding.
bool is_balanced(const Digraph& graph);
/// Whether every arrow has a reverse of the same weight.
bool is_symmetric(const Digraph& graph);
bool is_complete(const Digraph& graph);
/// The exact diameter costs a search from every player.
inline constexpr std::size_t kLargestExactDiameter = 20'000;
/// The most arrows on any shortest path of a strongly connected graph. With more players than the
/// above it is a lower bound, from a sample of them, and at least half the true value if the graph
/// is symmetric.
std::size_t diameter(const Digraph& graph);
/// Says which player `graph` lacks or adds, unless it has exactly the players of `expected`.
std::optional<std::string> player_mismatch(const Digraph& expected, const Digraph& graph);
/// `players`, which are in player order, and the arrows among them.
Digraph subgraph(const Digraph& graph, std::span<const PlayerIndex> players);

}  // namespace nashnet
