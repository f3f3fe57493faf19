#pragma once

#include <vector>

#include "core/method/player.hpp"

namespace nashnet {

/// Every player's state at one round. A `common` part is kept once, by the first player to report
/// it: with a thousand players, that is a megabyte in place of hundreds.
class Snapshot {
 public:
  Snapshot() = default;
  explicit Snapshot(std::size_t players) : states_(players), holders_(players) {}
  /// Throws RunError if a holder is not one of the players.
  Snapshot(std::vector<PlayerState> states, std::vector<PlayerIndex> holders);

  void put(PlayerIndex player, PlayerState state);
  [[nodiscard]] PlayerState get(PlayerIndex player) const;

  /// Before the first round there is nothing to keep.
  [[nodiscard]] bool empty() const { return states_.empty(); }
  [[nodiscard]] const std::vector<PlayerState>& states() const { return states_; }
  [[nodiscard]] const std::vector<PlayerIndex>& holders() const { return holders_; }

 private:
  std::vector<PlayerState> states_;
  std::vector<PlayerIndex> holders_;
  std::vector<PlayerIndex> distinct_;
};

}  // namespace nashnet
