#include "core/graph/structure.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace nashnet {
namespace {

/// The players in the order that a depth-first search along the arrows is done with them.
std::vector<PlayerIndex> finishing_order(const Digraph& graph) {
  std::vector<PlayerIndex> order;
  std::vector<bool> seen(graph.size());
  std::vector<std::pair<PlayerIndex, std::size_t>> path;  // A player, and the listeners tried.
  for (PlayerIndex root = 0; root < graph.size(); ++root) {
    if (!seen[root]) path.emplace_back(root, 0);
    while (!path.empty()) {
      auto& [player, tried] = path.back();
      seen[player] = true;
      if (tried == graph.listeners(player).size()) {
        order.push_back(player);
        path.pop_back();
      } else if (const PlayerIndex next = graph.listeners(player)[tried++]; !seen[next]) {
        path.emplace_back(next, 0);
      }
    }
  }
  return order;
}

/// One bit for each of the breadth-first searches that run side by side.
using Searches = std::uint64_t;
constexpr std::size_t kSearchesAtOnce = 64;
constexpr std::size_t kSampledGroups = 4;

std::size_t farthest_from_any(const Digraph& graph, PlayerIndex first, PlayerIndex end) {
  std::vector<Searches> reached(graph.size());
  std::vector<Searches> arriving(graph.size());
  std::vector<std::pair<PlayerIndex, Searches>> frontier;
  for (PlayerIndex source = first; source < end; ++source) {
    reached[source] = Searches{1} << (source - first);
    frontier.emplace_back(source, reached[source]);
  }
  std::vector<PlayerIndex> next;
  for (std::size_t distance = 0;; ++distance) {
    for (const auto& [player, searches] : frontier) {
      for (const PlayerIndex listener : graph.listeners(player)) {
        const Searches fresh = searches & ~reached[listener];
        if (fresh != 0 && arriving[listener] == 0) next.push_back(listener);
        arriving[listener] |= fresh;
        reached[listener] |= fresh;
      }
    }
    if (next.empty()) return distance;
    frontier.clear();
    for (const PlayerIndex player : next) {
      frontier.emplace_back(player, std::exchange(arriving[player], 0));
    }
    next.clear();
  }
}

}  // namespace

// Kosaraju's algorithm: in reverse finishing order, a search against the arrows finds one each.
std::vector<std::vector<PlayerIndex>> strong_components(const Digraph& graph) {
  std::vector<std::vector<PlayerIndex>> components;
  std::vector<bool> placed(graph.size());
  const std::vector<PlayerIndex> order = finishing_order(graph);
  for (auto root = order.rbegin(); root != order.rend(); ++root) {
    if (placed[*root]) continue;
    placed[*root] = true;
    std::vector<PlayerIndex> members{*root};
    for (std::size_t searched = 0; searched < members.size(); ++searched) {
      for (const Neighbour& neighbour : graph.in_neighbours(members[searched])) {
        if (!placed[neighbour.sender]) members.push_back(neighbour.sender);
        placed[neighbour.sender] = true;
      }
    }
    std::sort(members.begin(), members.end());
    components.push_back(std::move(members));
  }
  std::sort(components.begin(), components.end(), [](const auto& a, const auto& b) {
    return a.size() != b.size() ? a.size() > b.size() : a.front() < b.front();
  });
  return components;
}

bool is_strongly_connected(const Digraph& graph) { return strong_components(graph).size() == 1; }

bool is_balanced(const Digraph& graph) {
  constexpr double kRounding = 1e-12;
  Vector sent(graph.size());
  for (const Arrow& arrow : graph.arrows()) sent[arrow.sender] += arrow.weight;
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    const double heard = graph.in_degree(player);
    if (std::abs(sent[player] - heard) > kRounding * heard) return false;
  }
  return true;
}

bool is_complete(const Digraph& graph) {
  return graph.arrows().size() == graph.size() * (graph.size() - 1);
}

std::size_t diameter(const Digraph& graph) {
  std::size_t longest = 0;
  const std::size_t groups = (graph.size() + kSearchesAtOnce - 1) / kSearchesAtOnce;
  const std::size_t tried = graph.size() <= kLargestExactDiameter ? groups : kSampledGroups;
  for (std::size_t group = 0; group < tried; ++group) {
    const PlayerIndex first = group * groups / tried * kSearchesAtOnce;
    const PlayerIndex end = std::min(first + kSearchesAtOnce, graph.size());
    longest = std::max(longest, farthest_from_any(graph, first, end));
  }
  return longest;
}

std::optional<std::string> player_mismatch(const Digraph& expected, const Digraph& graph) {
  if (graph.names() == expected.names()) return std::nullopt;
  for (const std::string& name : expected.names()) {
    if (!graph.find(name)) return "player " + name + " is missing";
  }
  for (const std::string& name : graph.names()) {
    if (!expected.find(name)) return "player " + name + " is new";
  }
  return "the players are out of order";
}

Digraph subgraph(const Digraph& graph, std::span<const PlayerIndex> players) {
  std::vector<std::string> names;
  std::vector<std::optional<PlayerIndex>> kept_as(graph.size());
  for (const PlayerIndex player : players) {
    kept_as[player] = names.size();
    names.push_back(graph.names()[player]);
  }
  std::vector<Arrow> arrows;
  for (const Arrow& arrow : graph.arrows()) {
    const auto sender = kept_as[arrow.sender];
    const auto listener = kept_as[arrow.listener];
    if (sender && listener) arrows.push_back({*sender, *listener, arrow.weight});
  }
  return {std::move(names), std::move(arrows)};
}

bool is_symmetric(const Digraph& graph) {
  // Both lists are sorted, so they pair off exactly when every arrow has its mirror.
  auto arrow = graph.arrows().begin();
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    for (const Neighbour& heard : graph.in_neighbours(player)) {
      if (*arrow++ != Arrow{player, heard.sender, heard.weight}) return false;
    }
  }
  return true;
}

}  // namespace nashnet
