// Outgoing messages. remote_executor_messages.cpp handles incoming ones, and
// remote_executor_faults.cpp timeouts.

#include "coordinator/remote/remote_executor.hpp"

#include <set>
#include <utility>

#include "core/error.hpp"
#include "proto/convert.hpp"
#include "proto/player_list.hpp"
#include "transport/clock.hpp"

namespace nashnet {

RemoteExecutor::RemoteExecutor(const Scenario& scenario, std::uint64_t run, Seconds wait,
                               Host& host, Logger& log)
    : scenario_(scenario),
      run_(run),
      wait_(wait),
      heartbeat_(heartbeat_interval(scenario.runtime.timeout, expected_agents(scenario))),
      host_(host),
      log_(log),
      registry_(scenario),
      batches_(scenario.game),
      unready_(registry_.size()) {
  crashes_.resize(registry_.size());
  if (scenario.runtime.clock == ClockMode::kFree) latest_.emplace(registry_.size());
  for (const std::string& name : scenario.graph.names()) agents_.push_back({.name = name});
}

void RemoteExecutor::restore(Reconfiguration reconfiguration, const Snapshot& snapshot) {
  std::erase_if(events_, [](const ExecutorEvent& event) {
    return std::holds_alternative<BatchResult>(event);
  });
  // A further failure may be queued behind this one, and gets a restore of its own.
  awaits_restore_ = !events_.empty();
  open_epoch(std::move(reconfiguration), snapshot);
}

void RemoteExecutor::reconfigure(Reconfiguration reconfiguration) {
  std::erase_if(events_, [](const ExecutorEvent& event) {
    return std::holds_alternative<BatchResult>(event);
  });
  open_epoch(std::move(reconfiguration), std::nullopt);
}

void RemoteExecutor::open_epoch(Reconfiguration reconfiguration, std::optional<Snapshot> snapshot) {
  ++epoch_;
  batches_.clear();
  if (latest_) latest_->open_epoch(snapshot.has_value());
  unready_ = registry_.size();
  unsent_reconfiguration_ = std::move(reconfiguration);
  unsent_snapshot_ = std::move(snapshot);
  send_setups();
}

void RemoteExecutor::send_setups() {
  const bool can_play = registry_.is_complete() || (latest_ && latest_->has_everyone());
  if (!unsent_reconfiguration_ || !can_play || awaits_restore_) return;
  const Reconfiguration reconfiguration = *std::exchange(unsent_reconfiguration_, std::nullopt);
  const std::optional<Snapshot> snapshot = std::exchange(unsent_snapshot_, std::nullopt);
  for (const auto& entry : registry_.agents()) {
    const AgentRecord& agent = entry.second;
    send_for_players(
        agent.players.size(),
        [&](std::size_t k) { return setup_of(agent.players[k], reconfiguration, snapshot); },
        [&](wire::Setup setup) {
          wire::ToAgent message;
          *message.mutable_setup() = std::move(setup);
          send(agent.route, std::move(message));
        });
  }
  last_progress_ = setups_sent_at_ = now_;
}

wire::Setup RemoteExecutor::setup_of(PlayerIndex player, const Reconfiguration& reconfiguration,
                                     const std::optional<Snapshot>& snapshot) const {
  wire::Setup setup = encode(reconfiguration.setups[player]);
  setup.set_round(reconfiguration.round);
  setup.set_is_restore(snapshot.has_value());
  if (snapshot && !snapshot->empty()) *setup.mutable_state() = encode(snapshot->get(player));
  if (!setup.new_graph()) return setup;
  for (wire::Neighbour& neighbour : *setup.mutable_in_neighbours()) {
    const AgentRecord* agent = registry_.agent_of(neighbour.sender());
    if (agent != nullptr) neighbour.set_key(agent->presence.contact().key());
  }
  std::set<const AgentRecord*> listed{registry_.agent_of(player)};
  for (const PlayerIndex listener : reconfiguration.graph->listeners(player)) {
    const AgentRecord* agent = registry_.agent_of(listener);
    if (agent == nullptr || !listed.insert(agent).second) continue;
    (*setup.add_listeners() = agent->presence.contact()).set_is_worker(agent->players.size() > 1);
  }
  return setup;
}

void RemoteExecutor::grant(std::span<const RoundBatch> batches) {
  if (batches_.empty()) last_progress_ = now_;
  batches_.add(batches);
  send_grants();
}

void RemoteExecutor::send_grants() {
  // No state is sent in an epoch before every agent is ready to receive in it.
  if (!is_playing()) return;
  std::optional<wire::Grant> grant = batches_.next_grant();
  if (!grant) return;
  wire::ToAgent message;
  *message.mutable_grant() = std::move(*grant);
  const std::string bytes = serialise(std::move(message));
  for (const auto& [ticket, agent] : registry_.agents()) host_.send(agent.route, bytes);
}

std::optional<ExecutorEvent> RemoteExecutor::poll() {
  if (events_.empty() && fatal_error_) throw RunError(*fatal_error_);
  if (events_.empty()) return std::nullopt;
  ExecutorEvent event = std::move(events_.front());
  events_.pop_front();
  return event;
}

void RemoteExecutor::welcome(const AgentRecord& agent) {
  const MethodKindPtr method = method_kind(scenario_.method.name);
  const auto welcome_of = [&](std::size_t position) {
    const PlayerIndex player = agent.players[position];
    wire::Welcome welcome;
    *welcome.mutable_share() = encode(method->config(scenario_, player));
    if (const std::optional<Program>& cost =
            (method->reads_only_sums() ? scenario_.game.aggregative.value().players[player].cost
                                       : scenario_.game.costs[player])
                .program) {
      *welcome.mutable_cost() = encode(*cost);
    } else {
      fill(welcome.mutable_names(), scenario_.graph.names());
      for (const Neighbour& neighbour : scenario_.graph.in_neighbours(player)) {
        welcome.add_neighbours(static_cast<std::uint32_t>(neighbour.sender));
      }
    }
    return welcome;
  };
  send_for_players(agent.players.size(), welcome_of, [&](wire::Welcome welcome) {
    const PlayerIndex first = agent.players.front();
    welcome.set_player(agents_[first].name);
    welcome.set_players(static_cast<std::uint32_t>(agent.players.size()));
    welcome.set_worker(static_cast<std::uint32_t>(placement().worker_of(first)));
    welcome.set_workers(static_cast<std::uint32_t>(placement().workers()));
    if (latest_) {
      wire::FreeClock& clock = *welcome.mutable_free_clock();
      if (scenario_.runtime.pace) clock.set_pace(*scenario_.runtime.pace);
    }
    wire::ToAgent message;
    *message.mutable_welcome() = std::move(welcome);
    send(agent.route, std::move(message));
  });
}

void RemoteExecutor::shut_down(const wire::Goodbye& goodbye) {
  goodbye_ = goodbye;
  awaits_restore_ = true;
  wire::ToAgent message;
  *message.mutable_goodbye() = goodbye;
  for (const Route& route : registry_.routes()) send(route, message);
}

wire::ToAgent RemoteExecutor::echo() const {
  wire::ToAgent message;
  message.mutable_echo()->set_timeout(current_timeout().count());
  message.mutable_echo()->set_heartbeat(heartbeat_.count());
  return message;
}

std::string RemoteExecutor::serialise(wire::ToAgent message) const {
  message.set_version(kProtocolVersion);
  message.set_run(run_);
  message.set_epoch(epoch_);
  return message.SerializeAsString();
}

void RemoteExecutor::send(const Route& route, wire::ToAgent message) {
  host_.send(route, serialise(std::move(message)));
}

std::uint64_t RemoteExecutor::dropped() const {
  std::uint64_t total = dropped_;
  for (const auto& [ticket, agent] : registry_.agents()) total += agent.dropped;
  return total;
}

}  // namespace nashnet
