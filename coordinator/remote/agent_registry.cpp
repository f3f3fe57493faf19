#include "coordinator/remote/agent_registry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/method/registry.hpp"
#include "transport/clock.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxSpareAgents = 1024;

std::optional<std::string> plugin_mismatch(const std::string& method,
                                           const wire::Presence& presence) {
  const std::string checksum = method_kind(method)->checksum();
  if (checksum.empty()) return std::nullopt;
  for (const wire::PluginMethod& held : presence.plugin_methods()) {
    if (held.name() != method) continue;
    if (held.checksum() == checksum) return std::nullopt;
    return fmt::format(
        "the agent's plug-in for {} is not the same as the coordinator's; give both the same file",
        method);
  }
  return fmt::format("the method {} is from a plug-in, so the agent needs --plugin FILE too",
                     method);
}

}  // namespace

AgentRegistry::AgentRegistry(const Scenario& scenario)
    : scenario_(scenario), slots_(scenario.graph.size()) {
  for (PlayerIndex player = 0; player < slots_.size(); ++player) {
    by_name_[scenario.graph.names()[player]] = player;
  }
}

bool AgentRegistry::is_private(PlayerIndex player) const {
  return !scenario_.game.costs[player].program;
}

std::optional<std::string> AgentRegistry::add_pending(AgentRecord candidate) {
  const auto earlier = pending_.find(candidate.ticket);
  if (earlier != pending_.end()) candidate.since = earlier->second.since;
  std::optional<std::string> refusal = refusal_for(candidate);
  if (refusal) {
    remove_pending(candidate.ticket);
  } else {
    pending_[candidate.ticket] = std::move(candidate);
  }
  return refusal;
}

std::optional<std::string> AgentRegistry::refusal_for(const AgentRecord& candidate) const {
  const wire::Presence& presence = candidate.presence;
  if (pending_.size() >= slots_.size() + kMaxSpareAgents && !pending_.contains(candidate.ticket)) {
    return "too many agents are waiting already";
  }
  if (auto mismatch = plugin_mismatch(scenario_.method.name, presence)) return mismatch;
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
  // The candidate may be the replacement of an agent that has not timed out yet.
  const AgentRecord* current = agent_of(player);
  const Seconds in_flight = heartbeat_interval(scenario_.runtime.timeout, size());
  if (current != nullptr && current->last_contact > candidate.since + in_flight) {
    return fmt::format("player {} is already being played, by process {} on {}", named->first,
                       current->presence.pid(), current->presence.host());
  }
  return std::nullopt;
}

std::vector<PlayerIndex> AgentRegistry::assign_pending(Seconds now) {
  std::erase_if(pending_, [&](const auto& each) {
    return now - each.second.last_contact > scenario_.runtime.timeout / 2;
  });
  if (is_complete()) return {};

  std::map<PlayerIndex, std::uint64_t> chosen;
  std::vector<std::uint64_t> unnamed;
  for (const auto& [ticket, candidate] : pending_) {
    if (candidate.presence.player().empty()) {
      unnamed.push_back(ticket);
      continue;
    }
    const PlayerIndex player = by_name_.at(candidate.presence.player());
    const std::int64_t pid = candidate.presence.pid();
    const Slot& slot = slots_[player];
    if (!slot.agent && slot.reserved_for.value_or(pid) == pid) chosen.emplace(player, ticket);
  }
  // Those without a name wait until they can take every free player, since a named agent may yet
  // come and an assignment reveals a cost.
  if (reconnections_until_ && now < *reconnections_until_) unnamed.clear();
  std::vector<PlayerIndex> vacant;
  for (PlayerIndex player = 0; player < slots_.size() && !unnamed.empty(); ++player) {
    if (agent_of(player) != nullptr || chosen.contains(player)) continue;
    if (!is_private(player) && !is_reserved(player)) vacant.push_back(player);
  }
  for (std::size_t k = 0; k < vacant.size() && vacant.size() <= unnamed.size(); ++k) {
    chosen.emplace(vacant[k], unnamed[k]);
  }

  std::vector<PlayerIndex> players;
  for (const auto& [player, ticket] : chosen) {
    assign(player, ticket, now);
    players.push_back(player);
  }
  return players;
}

void AgentRegistry::assign(PlayerIndex player, std::uint64_t ticket, Seconds now) {
  slots_[player].agent = std::move(pending_.extract(ticket).mapped());
  slots_[player].agent->last_contact = now;
  assigned_[ticket] = player;
}

void AgentRegistry::unassign(PlayerIndex player) {
  if (const AgentRecord* record = agent_of(player)) assigned_.erase(record->ticket);
  slots_[player].agent.reset();
}

std::optional<PlayerIndex> AgentRegistry::player_of(std::uint64_t ticket) const {
  const auto found = assigned_.find(ticket);
  return found == assigned_.end() ? std::nullopt : std::optional(found->second);
}

AgentRecord* AgentRegistry::agent_of(PlayerIndex player) {
  return slots_[player].agent ? &*slots_[player].agent : nullptr;
}

const AgentRecord* AgentRegistry::agent_of(PlayerIndex player) const {
  return slots_[player].agent ? &*slots_[player].agent : nullptr;
}

std::vector<PlayerIndex> AgentRegistry::missing() const {
  auto unnamed = std::ranges::count_if(
      pending_, [](const auto& each) { return each.second.presence.player().empty(); });
  std::vector<PlayerIndex> missing;
  for (PlayerIndex player = 0; player < slots_.size(); ++player) {
    if (agent_of(player) != nullptr) continue;
    if (is_private(player) || is_reserved(player) || unnamed-- <= 0) missing.push_back(player);
  }
  return missing;
}

std::vector<Route> AgentRegistry::routes() const {
  std::vector<Route> routes;
  for (const Slot& slot : slots_) {
    if (slot.agent) routes.push_back(slot.agent->route);
  }
  for (const auto& [ticket, candidate] : pending_) routes.push_back(candidate.route);
  return routes;
}

}  // namespace nashnet
