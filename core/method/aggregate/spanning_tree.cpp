#include "core/method/aggregate/spanning_tree.hpp"

#include <algorithm>

namespace nashnet::aggregate {
namespace {

/// Each player's distance from the leader. `expand(player, visit)` visits those one step further.
template <class Expand>
std::vector<Round> breadth_first(std::size_t players, std::vector<PlayerIndex>& parents,
                                 const Expand& expand) {
  std::vector<Round> distances(players, -1);
  std::vector<PlayerIndex> order{kLeader};
  distances[kLeader] = 0;
  for (std::size_t next = 0; next < order.size(); ++next) {
    const PlayerIndex parent = order[next];
    expand(parent, [&](PlayerIndex player) {
      if (distances[player] >= 0) return;
      distances[player] = distances[parent] + 1;
      parents[player] = parent;
      order.push_back(player);
    });
  }
  return distances;
}

}  // namespace

SpanningTree::SpanningTree(const Digraph& graph) : parents(graph.size(), kLeader) {
  const auto down =
      breadth_first(graph.size(), parents, [&](PlayerIndex player, const auto& visit) {
        std::ranges::for_each(graph.listeners(player), visit);
      });
  const auto up = breadth_first(graph.size(), parents, [&](PlayerIndex player, const auto& visit) {
    std::ranges::for_each(graph.in_neighbours(player), visit, &Neighbour::sender);
  });
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    pass_length = std::max(pass_length, down[player] + up[player]);
  }
}

}  // namespace nashnet::aggregate
