#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

/// Where one player's decision sits in the joint decision.
struct Block {
  std::size_t offset = 0;
  std::size_t size = 1;

  [[nodiscard]] std::size_t end() const { return offset + size; }
  [[nodiscard]] bool contains(std::size_t k) const { return k >= offset && k < end(); }
  [[nodiscard]] VectorView of(VectorView joint) const { return joint.subspan(offset, size); }
};

/// The joint decision: every player's coordinates, one player after another.
class Layout {
 public:
  Layout() = default;
  explicit Layout(const std::vector<std::size_t>& sizes)
      : players_(sizes.size()), common_size_(sizes.empty() ? 0 : sizes.front()) {
    if (std::ranges::adjacent_find(sizes, std::not_equal_to()) == sizes.end()) return;
    offsets_.push_back(0);
    for (const std::size_t size : sizes) offsets_.push_back(offsets_.back() + size);
  }

  [[nodiscard]] std::size_t players() const { return players_; }
  [[nodiscard]] std::size_t dimension() const {
    return offsets_.empty() ? players_ * common_size_ : offsets_.back();
  }
  [[nodiscard]] Block block(PlayerIndex player) const {
    if (offsets_.empty()) return {player * common_size_, common_size_};
    return {offsets_[player], offsets_[player + 1] - offsets_[player]};
  }

 private:
  std::size_t players_ = 0;
  std::size_t common_size_ = 0;
  std::vector<std::size_t> offsets_;  ///< Empty if all sizes are the same, as they usually are.
};

}  // namespace nashnet
