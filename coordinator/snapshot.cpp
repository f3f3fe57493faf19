#include "coordinator/snapshot.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"

namespace nashnet {

Snapshot::Snapshot(std::vector<PlayerState> states, std::vector<PlayerIndex> holders)
    : states_(std::move(states)), holders_(std::move(holders)) {
  const auto is_player = [this](PlayerIndex holder) { return holder < states_.size(); };
  if (holders_.size() != states_.size() || !std::ranges::all_of(holders_, is_player)) {
    throw RunError("the players' states do not fit each other");
  }
}

void Snapshot::put(PlayerIndex player, PlayerState state) {
  const auto holder = std::ranges::find_if(distinct_, [&](PlayerIndex other) {
    return std::ranges::equal(std::as_bytes(VectorView(states_[other].method.common)),
                              std::as_bytes(VectorView(state.method.common)));
  });
  if (holder == distinct_.end()) {
    holders_[player] = player;
    distinct_.push_back(player);
  } else {
    holders_[player] = *holder;
    state.method.common = Vector();
  }
  states_[player] = std::move(state);
}

PlayerState Snapshot::get(PlayerIndex player) const {
  PlayerState state = states_[player];
  state.method.common = states_[holders_[player]].method.common;
  return state;
}

}  // namespace nashnet
