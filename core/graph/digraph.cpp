#include "core/graph/digraph.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace nashnet {

Digraph::Digraph(std::vector<std::string> names, std::vector<Arrow> arrows)
    : names_(std::move(names)),
      arrows_(std::move(arrows)),
      in_neighbours_(names_.size()),
      listeners_(names_.size()) {
  std::sort(arrows_.begin(), arrows_.end(), [](const Arrow& a, const Arrow& b) {
    return std::pair(a.sender, a.listener) < std::pair(b.sender, b.listener);
  });
  for (const Arrow& arrow : arrows_) {
    if (arrow.sender >= size() || arrow.listener >= size() || arrow.sender == arrow.listener) {
      throw std::logic_error("an arrow must join two different players");
    }
    in_neighbours_[arrow.listener].push_back({arrow.sender, arrow.weight});
    listeners_[arrow.sender].push_back(arrow.listener);
  }
}

std::optional<PlayerIndex> Digraph::find(std::string_view name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  if (found == names_.end()) return std::nullopt;
  return static_cast<PlayerIndex>(found - names_.begin());
}

double Digraph::in_degree(PlayerIndex player) const {
  double total = 0;
  for (const Neighbour& neighbour : in_neighbours_[player]) total += neighbour.weight;
  return total;
}

}  // namespace nashnet
