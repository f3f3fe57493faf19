#include "coordinator/inline_team.hpp"

#include <utility>

namespace nashnet {

void InlineTeam::restore(Orders orders, const Snapshot& snapshot) {
  network_.emplace(scenario_, costs_, orders.round);
  turn(std::move(orders));
  for (PlayerIndex player = 0; player < costs_.size() && !snapshot.empty(); ++player) {
    network_->player(player).load(snapshot.get(player));
  }
}

void InlineTeam::turn(Orders orders) {
  legs_.clear();
  for (PlayerIndex player = 0; player < costs_.size(); ++player) {
    network_->apply(player, orders.directives[player]);
  }
}

void InlineTeam::grant(std::span<const Leg> legs) {
  legs_.insert(legs_.end(), legs.begin(), legs.end());
}

std::optional<News> InlineTeam::poll() {
  if (legs_.empty()) return std::nullopt;
  Arrival arrival{.leg = legs_.front()};
  legs_.pop_front();
  network_->play_until(arrival.leg.until);
  arrival.traffic = network_->traffic();
  if (arrival.leg.wants_standing) arrival.standings = network_->standings();
  if (arrival.leg.wants_state) {
    arrival.snapshot = Snapshot(costs_.size());
    for (PlayerIndex player = 0; player < costs_.size(); ++player) {
      arrival.snapshot.put(player, network_->player(player).save());
    }
  }
  return arrival;
}

}  // namespace nashnet
