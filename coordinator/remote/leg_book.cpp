#include "coordinator/remote/leg_book.hpp"

#include <utility>

#include "proto/convert.hpp"

namespace nashnet {

void LegBook::clear() {
  entries_.clear();
  first_ = sent_ = 0;
}

void LegBook::add(std::span<const Leg> legs) {
  const std::size_t players = game_.layout.players();
  for (const Leg& leg : legs) {
    Arrival arrival{.leg = leg};
    if (leg.wants_standing) arrival.standings.resize(players);
    if (leg.wants_state) arrival.snapshot = Snapshot(players);
    entries_.push_back({std::move(arrival), std::vector<bool>(players), players});
  }
}

std::optional<wire::Grant> LegBook::next_grant() {
  if (sent_ == first_ + entries_.size()) return std::nullopt;
  wire::Grant grant;
  grant.set_first(sent_);
  for (; sent_ < first_ + entries_.size(); ++sent_) {
    *grant.add_legs() = encode(entries_[sent_ - first_].arrival.leg);
  }
  return grant;
}

bool LegBook::accept(PlayerIndex player, const wire::Report& report) {
  if (report.leg() < first_ || report.leg() >= sent_) return false;
  Entry& entry = entries_[report.leg() - first_];
  Arrival& arrival = entry.arrival;
  if (entry.has_reported[player] || report.has_state() != arrival.leg.wants_state) return false;
  if (arrival.leg.wants_standing && !accept_standing(player, report, arrival)) return false;
  if (arrival.leg.wants_state) arrival.snapshot.put(player, decode(report.state()));
  arrival.traffic += decode(report.heard());
  entry.has_reported[player] = true;
  --entry.missing;
  return true;
}

bool LegBook::accept_standing(PlayerIndex player, const wire::Report& report,
                              Arrival& arrival) const {
  Standing standing = decode(report.standing());
  if (standing.estimate.size() != game_.layout.dimension() ||
      standing.multipliers.size() != game_.shared.size()) {
    return false;
  }
  if (!game_.costs[player].program) {
    CostReport cost = decode(report.cost());
    if (!cost.fits(game_.layout.block(player))) return false;
    arrival.private_costs[player] = std::move(cost);
  }
  arrival.standings[player] = std::move(standing);
  return true;
}

std::optional<Arrival> LegBook::take_arrival() {
  if (entries_.empty() || entries_.front().missing > 0) return std::nullopt;
  Arrival arrival = std::move(entries_.front().arrival);
  entries_.pop_front();
  ++first_;
  return arrival;
}

}  // namespace nashnet
