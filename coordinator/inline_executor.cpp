#include "coordinator/inline_executor.hpp"

#include <utility>

namespace nashnet {

void InlineExecutor::restore(Reconfiguration reconfiguration, const Snapshot& snapshot) {
  network_.emplace(scenario_, costs_, reconfiguration.round);
  reconfigure(std::move(reconfiguration));
  for (PlayerIndex player = 0; player < costs_.size() && !snapshot.empty(); ++player) {
    network_->player(player).load(snapshot.get(player));
  }
}

void InlineExecutor::reconfigure(Reconfiguration reconfiguration) {
  batches_.clear();
  for (PlayerIndex player = 0; player < costs_.size(); ++player) {
    network_->apply(player, reconfiguration.setups[player]);
  }
}

void InlineExecutor::grant(std::span<const RoundBatch> batches) {
  batches_.insert(batches_.end(), batches.begin(), batches.end());
}

std::optional<ExecutorEvent> InlineExecutor::poll() {
  if (batches_.empty()) return std::nullopt;
  BatchResult result{.batch = batches_.front()};
  batches_.pop_front();
  network_->play_until(result.batch.until);
  result.traffic = network_->traffic();
  if (result.batch.wants_iterate) result.iterates = network_->iterates();
  if (result.batch.wants_state) {
    result.snapshot = Snapshot(costs_.size());
    for (PlayerIndex player = 0; player < costs_.size(); ++player) {
      result.snapshot.put(player, network_->player(player).save());
    }
  }
  return result;
}

}  // namespace nashnet
