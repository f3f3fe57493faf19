#include "coordinator/remote/latest_reports.hpp"

#include <algorithm>

#include "proto/player_list.hpp"

namespace nashnet {
namespace {

/// How long a batch stays open after the first player has finished it.
constexpr Seconds kGrace{0.05};
constexpr Seconds kGracePerPlayer{0.001};

}  // namespace

LatestReports::LatestReports(std::size_t players)
    : entries_(players),
      unheard_(players),
      grace_(kGrace + kGracePerPlayer * static_cast<double>(players)) {}

void LatestReports::open_epoch(bool is_restore) {
  for (Entry& entry : entries_) {
    entry.finished = 0;
    if (is_restore) entry.report.clear_heard();
  }
  most_finished_ = punctual_ = 0;
  deadline_.reset();
}

bool LatestReports::accept(std::span<const PlayerIndex> players, const wire::Report& report,
                           std::uint64_t oldest) {
  if (end_position(report) > players.size()) return false;
  for_each_player(report, [&](std::size_t position, const wire::Report& each) {
    wire::Report& kept = entries_[players[position]].report;
    const bool was_heard = kept.has_standing() && kept.has_state();
    if (each.has_standing()) *kept.mutable_standing() = each.standing();
    if (each.has_cost()) *kept.mutable_cost() = each.cost();
    if (each.has_state()) *kept.mutable_state() = each.state();
    if (each.has_heard()) *kept.mutable_heard() = each.heard();
    if (!was_heard && kept.has_standing() && kept.has_state()) --unheard_;
  });
  // With nothing to report, one message stands for all of an agent's players.
  if (report.has_standing() || report.has_state()) {
    players = players.first(end_position(report)).subspan(report.position());
  }
  for (const PlayerIndex player : players) {
    entries_[player].finished = report.leg() + 1;
    if (report.leg() >= oldest) entries_[player].is_late = false;
  }
  most_finished_ = std::max(most_finished_, report.leg() + 1);
  return true;
}

bool LatestReports::is_over(std::uint64_t number, Seconds now) {
  if (!has_everyone() || most_finished_ <= number) return false;
  if (!deadline_) deadline_ = now + grace_;
  for (; punctual_ < entries_.size(); ++punctual_) {
    Entry& entry = entries_[punctual_];
    if (entry.finished > number || entry.is_late) continue;
    if (now < *deadline_) return false;
    entry.is_late = true;
  }
  punctual_ = 0;
  deadline_.reset();
  return true;
}

wire::Report LatestReports::report_for(PlayerIndex player, std::uint64_t number,
                                       const RoundBatch& batch) const {
  const wire::Report& kept = entries_[player].report;
  wire::Report report;
  report.set_leg(number);
  *report.mutable_heard() = kept.heard();
  if (batch.wants_iterate) {
    *report.mutable_standing() = kept.standing();
    *report.mutable_cost() = kept.cost();
  }
  if (batch.wants_state) *report.mutable_state() = kept.state();
  return report;
}

}  // namespace nashnet
