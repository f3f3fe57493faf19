#pragma once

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
  explicit Layout(const std::vector<std::size_t>& sizes) {
    for (const std::size_t size : sizes) offsets_.push_back(offsets_.back() + size);
  }

  [[nodiscard]] std::size_t players() const { return offsets_.size() - 1; }
  [[nodiscard]] std::size_t dimension() const { return offsets_.back(); }
  [[nodiscard]] Block block(PlayerIndex player) const {
    return {offsets_[player], offsets_[player + 1] - offsets_[player]};
  }

 private:
  std::vector<std::size_t> offsets_{0};
};

}  // namespace nashnet
