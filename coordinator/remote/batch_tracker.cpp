#include "coordinator/remote/batch_tracker.hpp"

#include <utility>

#include "proto/convert.hpp"
#include "proto/player_list.hpp"

namespace nashnet {

void BatchTracker::clear() {
  entries_.clear();
  first_ = sent_ = 0;
}

void BatchTracker::add(std::span<const RoundBatch> batches) {
  const std::size_t players = game_.layout.players();
  for (const RoundBatch& batch : batches) {
    BatchResult result{.batch = batch};
    if (batch.wants_iterate) result.iterates.resize(players);
    if (batch.wants_state) result.snapshot = Snapshot(players);
    entries_.push_back({std::move(result), std::vector<bool>(players), players});
  }
}

std::optional<wire::Grant> BatchTracker::next_grant() {
  if (sent_ == first_ + entries_.size()) return std::nullopt;
  wire::Grant grant;
  grant.set_first(sent_);
  for (; sent_ < first_ + entries_.size(); ++sent_) {
    *grant.add_legs() = encode(entries_[sent_ - first_].result.batch);
  }
  return grant;
}

bool BatchTracker::accept(std::span<const PlayerIndex> players, const wire::Report& report) {
  if (report.leg() < first_ || report.leg() >= sent_ || end_position(report) > players.size()) {
    return false;
  }
  Entry& entry = entries_[report.leg() - first_];
  bool is_taken = true;
  if (entry.result.batch.wants_iterate || entry.result.batch.wants_state) {
    for_each_player(report, [&](std::size_t position, const wire::Report& each) {
      is_taken = is_taken && accept_player(players[position], each, entry);
    });
  } else {
    // With nothing to report, one message stands for them all.
    for (const PlayerIndex player : players) {
      is_taken = is_taken && accept_player(player, report, entry);
    }
  }
  if (is_taken) entry.result.traffic += decode(report.heard());
  return is_taken;
}

bool BatchTracker::accept_player(PlayerIndex player, const wire::Report& report,
                                 Entry& entry) const {
  BatchResult& result = entry.result;
  if (entry.has_reported[player] || report.has_state() != result.batch.wants_state) return false;
  if (result.batch.wants_iterate && !accept_iterate(player, report, result)) return false;
  if (result.batch.wants_state) result.snapshot.put(player, decode(report.state()));
  entry.has_reported[player] = true;
  --entry.missing;
  return true;
}

bool BatchTracker::accept_iterate(PlayerIndex player, const wire::Report& report,
                                  BatchResult& result) const {
  Iterate iterate = decode(report.standing());
  // A private cost is reported at the estimate, which must then be of the joint decision.
  const bool is_own_only =
      game_.costs[player].program && iterate.estimate.size() == game_.layout.block(player).size;
  if ((iterate.estimate.size() != game_.layout.dimension() && !is_own_only) ||
      iterate.multipliers.size() != game_.shared.size() ||
      (!iterate.prices.empty() && iterate.prices.size() != game_.layout.dimension())) {
    return false;
  }
  const bool has_plant = !game_.plants.empty() && game_.plants[player];
  const std::size_t outputs = has_plant ? game_.layout.block(player).size : 0;
  if (iterate.plant.output.size() != outputs || iterate.plant.tracking_error.size() != outputs) {
    return false;
  }
  if (!game_.costs[player].program) {
    CostReport cost = decode(report.cost(), game_.layout.dimension());
    if (!cost.fits(game_.layout.block(player))) return false;
    result.private_costs[player] = std::move(cost);
  }
  result.iterates[player] = std::move(iterate);
  return true;
}

std::optional<BatchResult> BatchTracker::take_result() {
  if (entries_.empty() || entries_.front().missing > 0) return std::nullopt;
  BatchResult result = std::move(entries_.front().result);
  entries_.pop_front();
  ++first_;
  return result;
}

}  // namespace nashnet
