#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

/// The largest graph that is read or made.
inline constexpr std::size_t kMaxNodes = 1'000'000;
inline constexpr std::size_t kMaxArrows = 6'000'000;

/// `listener` hears `sender`; the paper's a_ij has i = listener and j = sender.
struct Arrow {
  PlayerIndex sender = 0;
  PlayerIndex listener = 0;
  double weight = 1;

  bool operator==(const Arrow&) const = default;
};

/// An arrow as its listener sees it.
struct Neighbour {
  PlayerIndex sender = 0;
  double weight = 1;

  bool operator==(const Neighbour&) const = default;
};

/// Who hears whom. Immutable and sparse.
class Digraph {
 public:
  Digraph() = default;
  /// `names` are in player order. Arrows are distinct, positive and no self-loops, in any order.
  Digraph(std::vector<std::string> names, std::vector<Arrow> arrows);

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::optional<PlayerIndex> find(std::string_view name) const;

  /// Sorted by sender, then listener.
  [[nodiscard]] const std::vector<Arrow>& arrows() const { return arrows_; }
  /// Sorted by sender, so that sums over them have the same bits whatever the file's order.
  [[nodiscard]] const std::vector<Neighbour>& in_neighbours(PlayerIndex player) const {
    return in_neighbours_[player];
  }
  [[nodiscard]] const std::vector<PlayerIndex>& listeners(PlayerIndex player) const {
    return listeners_[player];
  }
  /// The total weight of the arrows that `player` hears.
  [[nodiscard]] double in_degree(PlayerIndex player) const;

 private:
  std::vector<std::string> names_;
  std::vector<Arrow> arrows_;
  std::vector<std::vector<Neighbour>> in_neighbours_;
  std::vector<std::vector<PlayerIndex>> listeners_;
};

}  // namespace nashnet
