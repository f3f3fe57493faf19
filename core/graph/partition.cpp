#include "core/graph/partition.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace nashnet {
namespace {

constexpr std::size_t kNoPart = -1UL;
constexpr int kRefinementPasses = 4;

/// Each player's part.
using Parts = std::vector<std::size_t>;

template <class Visit>
void for_each_adjacent(const Digraph& graph, PlayerIndex player, const Visit& visit) {
  for (const Neighbour& neighbour : graph.in_neighbours(player)) visit(neighbour.sender);
  for (const PlayerIndex listener : graph.listeners(player)) visit(listener);
}

Parts cut_into_runs(const Digraph& graph, const std::vector<PlayerIndex>& order,
                    std::size_t count) {
  Parts parts(graph.size(), kNoPart);
  for (std::size_t k = 0, part = 0; k < order.size(); ++k) {
    if (k == part_start(part + 1, count, order.size())) ++part;
    parts[order[k]] = part;
  }
  return parts;
}

auto crossing_arrows(const Digraph& graph, const Parts& parts) {
  return std::ranges::count_if(graph.arrows(), [&](const Arrow& arrow) {
    return parts[arrow.sender] != parts[arrow.listener];
  });
}

std::vector<PlayerIndex> breadth_first(const Digraph& graph,
                                       const std::vector<PlayerIndex>& players) {
  std::vector<bool> is_waiting(graph.size());
  for (const PlayerIndex player : players) is_waiting[player] = true;
  std::vector<PlayerIndex> order;
  const auto add = [&](PlayerIndex player) {
    if (is_waiting[player]) order.push_back(player);
    is_waiting[player] = false;
  };
  std::size_t next = 0;
  for (const PlayerIndex root : players) {
    for (add(root); next < order.size(); ++next) for_each_adjacent(graph, order[next], add);
  }
  return order;
}

/// The part with most of the player's arrows; its own if that is one of them.
std::size_t preferred_part(const Digraph& graph, const Parts& parts, PlayerIndex player,
                           std::vector<std::size_t>& counts) {
  std::size_t best = parts[player];
  for_each_adjacent(graph, player, [&](PlayerIndex other) {
    if (parts[other] != kNoPart) ++counts[parts[other]];
  });
  for_each_adjacent(graph, player, [&](PlayerIndex other) {
    if (parts[other] != kNoPart && counts[parts[other]] > counts[best]) best = parts[other];
  });
  for_each_adjacent(graph, player, [&](PlayerIndex other) {
    if (parts[other] != kNoPart) counts[parts[other]] = 0;
  });
  return best;
}

/// Swaps pairs of players who each prefer the other's part.
Parts refined(const Digraph& graph, Parts parts, std::size_t count) {
  std::map<std::pair<std::size_t, std::size_t>, std::vector<PlayerIndex>> waiting;
  std::vector<std::size_t> counts(count);
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    const std::size_t from = parts[player];
    const std::size_t to = from == kNoPart ? from : preferred_part(graph, parts, player, counts);
    if (to == from) continue;
    std::vector<PlayerIndex>& partners = waiting[{to, from}];
    if (partners.empty()) {
      waiting[{from, to}].push_back(player);
    } else {
      std::swap(parts[player], parts[partners.back()]);
      partners.pop_back();
    }
  }
  return parts;
}

}  // namespace

std::vector<PlayerIndex> partition_order(const Digraph& graph, std::vector<PlayerIndex> players,
                                         std::size_t parts) {
  if (parts < 2 || parts >= players.size()) return players;
  Parts best = cut_into_runs(graph, players, parts);
  const auto keep_if_better = [&](Parts other) {
    if (crossing_arrows(graph, other) < crossing_arrows(graph, best)) best = std::move(other);
  };
  keep_if_better(cut_into_runs(graph, breadth_first(graph, players), parts));
  for (int pass = 0; pass < kRefinementPasses; ++pass) keep_if_better(refined(graph, best, parts));
  std::ranges::stable_sort(players, {}, [&](PlayerIndex player) { return best[player]; });
  return players;
}

}  // namespace nashnet
