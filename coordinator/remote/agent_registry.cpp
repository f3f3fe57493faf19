#include "coordinator/remote/agent_registry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <tuple>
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
    : scenario_(scenario), placement_(scenario), slots_(scenario.graph.size()) {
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
  const Seconds in_flight =
      heartbeat_interval(scenario_.runtime.timeout, expected_agents(scenario_));
  if (current != nullptr && current->last_contact > candidate.since + in_flight) {
    return fmt::format("player {} is already being played, by process {} on {}", named->first,
                       current->presence.pid(), current->presence.host());
  }
  return std::nullopt;
}

std::vector<const AgentRecord*> AgentRegistry::assign_pending(Seconds now) {
  std::erase_if(pending_, [&](const auto& each) {
    return now - each.second.last_contact > scenario_.runtime.timeout / 2;
  });
  std::vector<const AgentRecord*> agents;
  for (auto next = pending_.begin(); next != pending_.end() && !is_complete();) {
    const AgentRecord& candidate = next++->second;
    const wire::Presence& presence = candidate.presence;
    if (presence.player().empty()) continue;
    const std::vector<PlayerIndex> wanted =
        placement_.run_from(by_name_.at(presence.player()), std::max(presence.players(), 1U));
    const auto is_free = [&](PlayerIndex player) {
      const Slot& slot = slots_[player];
      return slot.agent == nullptr && slot.reserved_for.value_or(presence.pid()) == presence.pid();
    };
    if (std::ranges::all_of(wanted, is_free))
      agents.push_back(assign(candidate.ticket, wanted, now));
  }
  // Those without a name wait until they can take every free player, since a named agent may yet
  // come and an assignment reveals a cost.
  if (pending_.empty() || is_complete() || (reconnections_until_ && now < *reconnections_until_)) {
    return agents;
  }
  std::vector<PlayerIndex> left;
  const Assignments shares = share_vacancies(left);
  if (!left.empty()) return agents;
  for (const auto& [ticket, players] : shares) agents.push_back(assign(ticket, players, now));
  return agents;
}

AgentRegistry::Assignments AgentRegistry::share_vacancies(std::vector<PlayerIndex>& left) const {
  const auto is_vacant = [this](PlayerIndex player) {
    return slots_[player].agent == nullptr && !is_reserved(player);
  };
  const std::span<const PlayerIndex> order = placement_.order();
  auto next = order.begin();
  Assignments shares;
  for (const auto& [ticket, candidate] : pending_) {
    if (!candidate.presence.player().empty()) continue;
    const std::size_t offered = candidate.presence.players();
    std::size_t count = offered > 0                          ? offered
                        : candidate.presence.can_be_worker() ? placement_.default_count()
                                                             : 1;
    next = std::find_if(next, order.end(), is_vacant);
    for (; count > 0 && next != order.end() && is_vacant(*next); --count) {
      shares[ticket].push_back(*next++);
    }
  }
  std::copy_if(next, order.end(), std::back_inserter(left), is_vacant);
  return shares;
}

const AgentRecord* AgentRegistry::assign(std::uint64_t ticket, std::vector<PlayerIndex> players,
                                         Seconds now) {
  AgentRecord& agent = assigned_.insert(pending_.extract(ticket)).position->second;
  agent.last_contact = agent.welcomed_at = now;
  agent.players = std::move(players);
  for (const PlayerIndex player : agent.players) slots_[player].agent = &agent;
  assigned_players_ += agent.players.size();
  return &agent;
}

std::vector<PlayerIndex> AgentRegistry::unassign(PlayerIndex player) {
  if (const AgentRecord* agent = agent_of(player)) {
    std::vector<PlayerIndex> players = std::move(assigned_.extract(agent->ticket).mapped().players);
    for (const PlayerIndex each : players) slots_[each].agent = nullptr;
    assigned_players_ -= players.size();
    return players;
  }
  if (!is_reserved(player)) return {player};
  const auto players = placement_.players_of(placement_.worker_of(player));
  return {players.begin(), players.end()};
}

void AgentRegistry::reserve(std::span<const PlayerIndex> players, std::int64_t pid) {
  for (const PlayerIndex player : players) slots_[player].reserved_for = pid;
}

AgentRecord* AgentRegistry::find(std::uint64_t ticket) {
  const auto found = assigned_.find(ticket);
  return found == assigned_.end() ? nullptr : &found->second;
}

std::vector<PlayerIndex> AgentRegistry::missing() const {
  std::vector<PlayerIndex> missing;
  std::ignore = share_vacancies(missing);
  for (PlayerIndex player = 0; player < slots_.size(); ++player) {
    if (agent_of(player) == nullptr && (is_private(player) || is_reserved(player))) {
      missing.push_back(player);
    }
  }
  std::ranges::sort(missing);
  return missing;
}

std::vector<Route> AgentRegistry::routes() const {
  std::vector<Route> routes;
  for (const auto& [ticket, agent] : assigned_) routes.push_back(agent.route);
  for (const auto& [ticket, candidate] : pending_) routes.push_back(candidate.route);
  return routes;
}

}  // namespace nashnet
