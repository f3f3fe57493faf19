// Deadlines, and what follows and is said when one passes.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "coordinator/remote/remote_executor.hpp"
#include "transport/clock.hpp"

namespace nashnet {
namespace {

constexpr Seconds kReminderInterval{3};
/// A run has failed when it stalls this often without getting any further.
constexpr int kMaxStalls = 6;
/// On a congested link TCP leaves some connections silent for many seconds.
constexpr double kCongestionFactor = 6;

std::string describe_missing(const Scenario& scenario, const AgentRegistry& registry) {
  constexpr std::size_t kMaxNamed = 6;
  const std::vector<PlayerIndex> missing = registry.missing();
  std::string names;
  for (std::size_t k = 0; k < missing.size() && k < kMaxNamed; ++k) {
    names += fmt::format("{}player {}{}", k == 0 ? "" : ", ", scenario.graph.names()[missing[k]],
                         scenario.game.costs[missing[k]].program ? "" : ", which is private");
  }
  return fmt::format("{} of {} agents {} missing ({}{})", missing.size(), registry.size(),
                     missing.size() == 1 ? "is" : "are", names,
                     missing.size() > kMaxNamed ? ", ..." : "");
}

std::string how_to_add_agents(const Scenario& scenario) {
  return fmt::format(
      "start one `nashnet agent --coordinator ADDRESS` for each, or fewer with --players K, or set "
      "PLAYERS={} for docker-compose; --wait gives them longer",
      std::min(scenario.graph.size(), scenario.runtime.workers.value_or(scenario.graph.size())));
}

/// The link that blocks the run. Every player must have an agent.
std::string describe_blocked_link(const Scenario& scenario, const AgentRegistry& registry) {
  // Whoever is furthest behind waits for a state that has been sent.
  std::optional<PlayerIndex> last;
  for (PlayerIndex player = 0; player < registry.size(); ++player) {
    const wire::Presence& presence = registry.agent_of(player)->presence;
    if (!presence.has_awaited() || presence.awaited() >= registry.size()) continue;
    if (!last || presence.round() < registry.agent_of(*last)->presence.round()) last = player;
  }
  if (!last) return "a message between the coordinator and an agent was lost";
  const wire::Presence& presence = registry.agent_of(*last)->presence;
  const std::vector<std::string>& names = scenario.graph.names();
  return fmt::format("nothing from player {} reaches player {} at {}", names[presence.awaited()],
                     names[*last], presence.contact().endpoint());
}

}  // namespace

void RemoteExecutor::tick(Seconds now) {
  now_ = now;
  if (goodbye_ || fatal_error_) return;
  const Seconds timeout = current_timeout();
  std::vector<PlayerIndex> silent;
  round_trip_ = Seconds{0};
  for (const auto& [ticket, agent] : registry_.agents()) {
    if (now - agent.last_contact > timeout) silent.push_back(agent.players.front());
    round_trip_ = std::max(round_trip_, Seconds{agent.presence.round_trip()});
  }
  std::ranges::sort(silent);
  for (const PlayerIndex player : silent) {
    mark_lost(player, fmt::format("has been silent for {:g} s", timeout.count()));
  }
  if (has_leaving_agents_ && !registry_.is_complete()) release_leaving_agents();
  assign_pending_agents();
  if (latest_) {
    stop_waiting_for_unready();
    close_free_batches();
  }
  if (registry_.is_complete()) {
    check_progress();
    if (latest_) check_free_links();
    check_long_rounds();
  } else {
    check_missing_agents();
  }
}

void RemoteExecutor::note_transfers(const std::set<Route>& routes) {
  if (routes.empty()) return;
  for (const auto& [ticket, agent] : registry_.agents()) {
    if (routes.contains(agent.route)) note_transfer(*registry_.find(ticket));
  }
}

void RemoteExecutor::note_transfer(AgentRecord& agent) {
  agent.last_contact = last_progress_ = now_;
  if (!agent.transfer_since) agent.transfer_since = now_;
  if (now_ - *agent.transfer_since < 1.5 * heartbeat_) return;
  if (!congested_until_) {
    log_.info(
        "messages to or from player {} are slow; timeouts are {:g} times as long while that lasts",
        agents_[agent.players.front()].name, kCongestionFactor);
  }
  congested_until_ = now_ + kCongestionFactor * scenario_.runtime.timeout;
}

void RemoteExecutor::reserve(std::span<const PlayerIndex> players, std::int64_t pid) {
  registry_.reserve(players, pid);
  last_membership_change_ = now_;
}

void RemoteExecutor::check_missing_agents() {
  if (now_ - last_membership_change_ <= wait_) {
    if (now_ - last_reminder_ < kReminderInterval) return;
    last_reminder_ = now_;
    // Reserved players are those whose agents the engine starts itself.
    const std::string hint = registry_.is_reserved(0) ? "" : "; " + how_to_add_agents(scenario_);
    log_.info("waiting: {}{}", describe_missing(scenario_, registry_), hint);
    return;
  }
  const std::string how_long = fmt::format("after {:g} s", wait_.count());
  for (const PlayerIndex player : registry_.missing()) {
    if (registry_.is_reserved(player)) {
      const PlayerIndex first = placement().players_of(placement().worker_of(player)).front();
      if (player == first) mark_lost(player, "had not started " + how_long);
    } else if (agents_[player].state == AgentInfo::State::kLost) {
      fatal_error_ = fmt::format("player {} was lost, and no agent had taken its place {}",
                                 agents_[player].name, how_long);
      return;
    } else {
      fatal_error_ = fmt::format("{} {}; {}", describe_missing(scenario_, registry_), how_long,
                                 how_to_add_agents(scenario_));
      return;
    }
  }
}

Seconds RemoteExecutor::current_timeout() const {
  const bool is_congested = congested_until_ && now_ < *congested_until_;
  return (is_congested ? kCongestionFactor : 1) * scenario_.runtime.timeout;
}

Seconds RemoteExecutor::stall_time() const {
  return retry_threshold(current_timeout(), heartbeat_);
}

void RemoteExecutor::check_progress() {
  last_reminder_ = now_;
  const Seconds idle = now_ - last_progress_;
  // Each try that gets no further is given more time.
  const Seconds limit =
      std::max(stall_time(), std::min(stall_time() * (1 << stalls_), current_timeout()));
  if (awaits_restore_ || (unready_ == 0 && batches_.empty()) || idle <= limit) return;
  // While anyone is silent, the others are only waiting for it.
  for (const auto& [ticket, agent] : registry_.agents()) {
    if (now_ - agent.last_contact > stall_time() / 2) return;
  }
  const std::string blocked_link = describe_blocked_link(scenario_, registry_);
  if (++stalls_ < kMaxStalls) {
    report_failure({blocked_link});
  } else {
    fatal_error_ = blocked_link + "; check the network between them, and that agent's --advertise";
  }
}

void RemoteExecutor::check_long_rounds() {
  const AgentRecord* slowest = nullptr;
  for (const auto& [ticket, agent] : registry_.agents()) {
    if (agent.busy_since && (slowest == nullptr || agent.busy_since < slowest->busy_since))
      slowest = &agent;
  }
  if (slowest == nullptr) return;
  const Seconds taken = slowest->last_contact - *slowest->busy_since;
  const PlayerIndex player = slowest->players.front();
  const std::optional<Seconds> limit = scenario_.runtime.round_timeout;
  if (limit && taken > *limit) {
    mark_lost(
        player,
        fmt::format("has been computing round {} for longer than runtime.round_timeout ({:g} s)",
                    slowest->presence.round(), limit->count()));
  } else if (taken > std::max(stall_time(), 2 * longest_round_told_)) {
    longest_round_told_ = taken;
    log_.warn(
        "waiting for player {} (process {} on {}), which has been computing round {} for {:.1f} "
        "s{}",
        agents_[player].name, slowest->presence.pid(), slowest->presence.host(),
        slowest->presence.round(), taken.count(),
        limit ? "" : "; runtime.round_timeout sets a limit");
  }
}

void RemoteExecutor::release_leaving_agents() {
  has_leaving_agents_ = false;
  for (PlayerIndex player = 0; player < registry_.size(); ++player) {
    const AgentRecord* record = registry_.agent_of(player);
    if (record == nullptr || !record->presence.is_leaving()) continue;
    wire::ToAgent message;
    message.mutable_goodbye()->set_reason("its player has been handed over");
    send(record->route, std::move(message));
    mark_lost(player, "was told to stop");
  }
}

void RemoteExecutor::mark_lost(PlayerIndex player, const std::string& how, bool is_orderly) {
  if (const AgentRecord* record = registry_.agent_of(player)) {
    dropped_ += record->dropped;
    is_orderly = is_orderly || record->presence.is_leaving();
  }
  const std::vector<PlayerIndex> players = registry_.unassign(player);
  if (goodbye_) return;
  last_membership_change_ = now_;
  const std::string others =
      players.size() > 1 ? fmt::format(" (a worker with {} more)", players.size() - 1) : "";
  const std::string cause = fmt::format("player {}{} {}", agents_[player].name, others, how);
  const bool is_replaced =
      !fatal_error_ && (is_orderly || crashes_[player] < scenario_.runtime.restarts);
  for (const PlayerIndex each : players) {
    agents_[each].state = AgentInfo::State::kLost;
    agents_[each].restarts += is_replaced ? 1 : 0;
    crashes_[each] += is_orderly ? 0 : 1;
  }
  if (is_replaced) {
    report_failure({cause + ", and is being replaced", true});
  } else if (!fatal_error_) {
    awaits_restore_ = true;
    fatal_error_ = fmt::format("{}, and runtime.restarts ({}) allows no further replacement", cause,
                               scenario_.runtime.restarts);
  }
  host_.on_lost(player, is_replaced);
}

void RemoteExecutor::report_failure(Failure failure) {
  awaits_restore_ = true;
  events_.emplace_back(std::move(failure));
}

}  // namespace nashnet
