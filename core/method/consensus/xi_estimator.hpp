#pragma once

#include <algorithm>
#include <cmath>

#include "core/graph/digraph.hpp"
#include "core/method/consensus/mixing.hpp"

namespace nashnet::consensus {

/// Learns the player's entry of the Laplacian's left null vector by diffusing a unit vector.
class XiEstimator {
 public:
  XiEstimator(PlayerIndex self, std::size_t players) : self_(self), xi_(players) {}

  void restart(std::size_t in_neighbours) {
    std::fill(xi_.begin(), xi_.end(), 0.0);
    xi_[self_] = 1;
    previous_ = xi_;
    received_.assign(in_neighbours, {});
    for (Vector& theirs : received_) theirs.reserve(xi_.size());
    sources_.reserve(in_neighbours);
  }

  /// Makes the next round send and step, whatever the last one did.
  void mark_changed() { has_changed_ = true; }

  /// An empty `xi` stands for a neighbour from whom nothing has come.
  void receive(std::size_t neighbour, VectorView xi) {
    received_[neighbour].assign(xi.begin(), xi.end());
    has_received_update_ = true;
  }

  void step(const std::vector<Neighbour>& neighbours, double size) {
    // The same inputs as last round would again change nothing.
    if (!has_changed_ && !has_received_update_) return;
    sources_.clear();
    for (std::size_t j = 0; j < neighbours.size(); ++j) {
      if (!received_[j].empty()) sources_.push_back({neighbours[j].weight, received_[j].data()});
    }
    previous_ = xi_;
    mix(xi_, sources_, size);
    has_changed_ = xi_ != previous_;
    has_received_update_ = false;
  }

  void load(VectorView xi) {
    xi_.assign(xi.begin(), xi.end());
    previous_ = xi_;
    mark_changed();
  }

  [[nodiscard]] const Vector& xi() const { return xi_; }
  [[nodiscard]] double own() const { return xi_[self_]; }
  [[nodiscard]] bool has_changed() const { return has_changed_; }

  /// Whether the in-neighbours put this player's entry about where it does itself.
  [[nodiscard]] bool is_confirmed() const {
    return std::ranges::all_of(received_, [&](const Vector& theirs) {
      return !theirs.empty() && std::abs(theirs[self_] - own()) <= own() / 20;
    });
  }

  [[nodiscard]] double movement() const {
    double largest = 0;
    for (std::size_t k = 0; has_changed_ && k < previous_.size(); ++k) {
      largest = std::max(largest, std::abs(xi_[k] - previous_[k]));
    }
    return largest;
  }

 private:
  PlayerIndex self_;
  Vector xi_;
  Vector previous_;
  std::vector<Vector> received_;
  std::vector<Source> sources_;
  bool has_changed_ = true;
  bool has_received_update_ = false;
};

}  // namespace nashnet::consensus
