#pragma once

#include <vector>

#include "core/method/player.hpp"

namespace nashnet {

/// Every player in one process, with messages handed along the arrows by pointer.
class LocalNetwork {
 public:
  /// The players stand at round `round` once each has had a directive, and a state if it is not 0.
  LocalNetwork(const Scenario& scenario, const Costs& costs, Round round = 0);

  void apply(PlayerIndex player, const PlayerSetup& setup);
  void play_until(Round round);

  [[nodiscard]] Round round() const { return round_; }
  [[nodiscard]] Player& player(PlayerIndex index) { return players_[index]; }
  [[nodiscard]] std::vector<Iterate> iterates() const;
  /// What this network has carried.
  [[nodiscard]] Traffic traffic() const { return traffic_; }

 private:
  std::vector<Player> players_;
  std::vector<MessageView> sent_;
  std::vector<std::vector<const MessageView*>> received_;
  Round round_;
  Traffic traffic_;
};

}  // namespace nashnet
