#include "coordinator/remote/roster.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "proto/clock.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMostSpares = 1024;

}  // namespace

Roster::Roster(const Scenario& scenario) : scenario_(scenario), seats_(scenario.graph.size()) {
  for (PlayerIndex player = 0; player < seats_.size(); ++player) {
    by_name_[scenario.graph.names()[player]] = player;
  }
}

bool Roster::is_private(PlayerIndex player) const { return !scenario_.game.costs[player].program; }

std::optional<std::string> Roster::apply(Member applicant) {
  const auto earlier = applicants_.find(applicant.ticket);
  if (earlier != applicants_.end()) applicant.since = earlier->second.since;
  std::optional<std::string> objection = objection_to(applicant);
  if (objection) {
    withdraw(applicant.ticket);
  } else {
    applicants_[applicant.ticket] = std::move(applicant);
  }
  return objection;
}

std::optional<std::string> Roster::objection_to(const Member& applicant) const {
  const wire::Presence& presence = applicant.presence;
  if (applicants_.size() >= seats_.size() + kMostSpares &&
      !applicants_.contains(applicant.ticket)) {
    return "too many agents are standing by already";
  }
  if (presence.player().empty()) {
    if (presence.brings_cost()) return "an agent with --cost needs --player too";
    return std::nullopt;
  }
  const auto named = by_name_.find(presence.player());
  if (named == by_name_.end()) {
    return fmt::format("there is no player '{}'; `nashnet check` lists the names",
                       presence.player());
  }
  const PlayerIndex player = named->second;
  if (is_private(player) && !presence.brings_cost()) {
    return fmt::format("player {} is private, so its agent needs --cost FILE", named->first);
  }
  if (!is_private(player) && presence.brings_cost()) {
    return fmt::format(
        "player {0} has a cost in the scenario; to bring your own, set "
        "game.players.{0}.private to true there",
        named->first);
  }
  // The applicant may be the replacement of a holder whose silence has not been noticed yet.
  const Member* rival = holder(player);
  const Seconds on_its_way = heartbeat_interval(scenario_.runtime.timeout, size());
  if (rival != nullptr && rival->heard > applicant.since + on_its_way) {
    return fmt::format("player {} is already being played, by process {} on {}", named->first,
                       rival->presence.pid(), rival->presence.host());
  }
  return std::nullopt;
}

std::vector<PlayerIndex> Roster::fill(Seconds now) {
  std::erase_if(applicants_, [&](const auto& each) {
    return now - each.second.heard > scenario_.runtime.timeout / 2;
  });
  if (is_complete()) return {};

  std::map<PlayerIndex, std::uint64_t> chosen;
  std::vector<std::uint64_t> unnamed;
  for (const auto& [ticket, applicant] : applicants_) {
    if (applicant.presence.player().empty()) {
      unnamed.push_back(ticket);
      continue;
    }
    const PlayerIndex player = by_name_.at(applicant.presence.player());
    const std::int64_t pid = applicant.presence.pid();
    const Place& place = seats_[player];
    if (!place.holder && place.reserved_for.value_or(pid) == pid) chosen.emplace(player, ticket);
  }
  // Those without a name wait until they can fill every gap, since a named agent may yet come and
  // a seat once given has shown its cost.
  if (returns_until_ && now < *returns_until_) unnamed.clear();
  std::vector<PlayerIndex> gaps;
  for (PlayerIndex player = 0; player < seats_.size() && !unnamed.empty(); ++player) {
    if (holder(player) != nullptr || chosen.contains(player)) continue;
    if (!is_private(player) && !is_reserved(player)) gaps.push_back(player);
  }
  for (std::size_t k = 0; k < gaps.size() && gaps.size() <= unnamed.size(); ++k) {
    chosen.emplace(gaps[k], unnamed[k]);
  }

  std::vector<PlayerIndex> players;
  for (const auto& [player, ticket] : chosen) {
    seat(player, ticket, now);
    players.push_back(player);
  }
  return players;
}

void Roster::seat(PlayerIndex player, std::uint64_t ticket, Seconds now) {
  seats_[player].holder = std::move(applicants_.extract(ticket).mapped());
  seats_[player].holder->heard = now;
  seated_[ticket] = player;
}

void Roster::vacate(PlayerIndex player) {
  if (const Member* member = holder(player)) seated_.erase(member->ticket);
  seats_[player].holder.reset();
}

std::optional<PlayerIndex> Roster::seat_of(std::uint64_t ticket) const {
  const auto found = seated_.find(ticket);
  return found == seated_.end() ? std::nullopt : std::optional(found->second);
}

Member* Roster::holder(PlayerIndex player) {
  return seats_[player].holder ? &*seats_[player].holder : nullptr;
}

const Member* Roster::holder(PlayerIndex player) const {
  return seats_[player].holder ? &*seats_[player].holder : nullptr;
}

std::vector<PlayerIndex> Roster::missing() const {
  auto unnamed = std::ranges::count_if(
      applicants_, [](const auto& each) { return each.second.presence.player().empty(); });
  std::vector<PlayerIndex> missing;
  for (PlayerIndex player = 0; player < seats_.size(); ++player) {
    if (holder(player) != nullptr) continue;
    if (is_private(player) || is_reserved(player) || unnamed-- <= 0) missing.push_back(player);
  }
  return missing;
}

std::vector<Route> Roster::routes() const {
  std::vector<Route> routes;
  for (const Place& place : seats_) {
    if (place.holder) routes.push_back(place.holder->route);
  }
  for (const auto& [ticket, applicant] : applicants_) routes.push_back(applicant.route);
  return routes;
}

}  // namespace nashnet
