// Outgoing messages. remote_executor_messages.cpp handles incoming ones, and
// remote_executor_faults.cpp timeouts.

#include "coordinator/remote/remote_executor.hpp"

#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "proto/convert.hpp"
#include "transport/clock.hpp"

namespace nashnet {

RemoteExecutor::RemoteExecutor(const Scenario& scenario, std::uint64_t run, Seconds wait,
                               Host& host, Logger& log)
    : scenario_(scenario),
      run_(run),
      wait_(wait),
      heartbeat_(heartbeat_interval(scenario.runtime.timeout, scenario.graph.size())),
      host_(host),
      log_(log),
      registry_(scenario),
      batches_(scenario.game),
      dropped_by_(registry_.size()),
      is_ready_(registry_.size()),
      unready_(registry_.size()) {
  for (const std::string& name : scenario.graph.names()) agents_.push_back({.name = name});
}

void RemoteExecutor::restore(Reconfiguration reconfiguration, const Snapshot& snapshot) {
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
  is_ready_.assign(registry_.size(), false);
  unready_ = registry_.size();
  unsent_reconfiguration_ = std::move(reconfiguration);
  unsent_snapshot_ = std::move(snapshot);
  send_setups();
}

void RemoteExecutor::send_setups() {
  if (!unsent_reconfiguration_ || !registry_.is_complete() || awaits_restore_) return;
  const Reconfiguration reconfiguration = *std::exchange(unsent_reconfiguration_, std::nullopt);
  const std::optional<Snapshot> snapshot = std::exchange(unsent_snapshot_, std::nullopt);
  const auto contact = [this](PlayerIndex of) {
    return registry_.agent_of(of)->presence.contact();
  };
  for (PlayerIndex player = 0; player < registry_.size(); ++player) {
    wire::ToAgent message;
    wire::Setup& setup = *message.mutable_setup() = encode(reconfiguration.setups[player]);
    setup.set_round(reconfiguration.round);
    setup.set_is_restore(snapshot.has_value());
    if (snapshot && !snapshot->empty()) *setup.mutable_state() = encode(snapshot->get(player));
    if (setup.new_graph()) {
      for (wire::Neighbour& neighbour : *setup.mutable_in_neighbours()) {
        neighbour.set_key(contact(neighbour.sender()).key());
      }
      for (const PlayerIndex listener : reconfiguration.graph->listeners(player)) {
        *setup.add_listeners() = contact(listener);
      }
    }
    send(registry_.agent_of(player)->route, std::move(message));
  }
  last_progress_ = now_;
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
  for (PlayerIndex player = 0; player < registry_.size(); ++player) {
    host_.send(registry_.agent_of(player)->route, bytes);
  }
}

std::optional<ExecutorEvent> RemoteExecutor::poll() {
  if (events_.empty() && fatal_error_) throw RunError(*fatal_error_);
  if (events_.empty()) return std::nullopt;
  ExecutorEvent event = std::move(events_.front());
  events_.pop_front();
  return event;
}

void RemoteExecutor::welcome(PlayerIndex player) {
  wire::ToAgent message;
  wire::Welcome& welcome = *message.mutable_welcome();
  welcome.set_player(agents_[player].name);
  *welcome.mutable_share() = encode(method_kind(scenario_.method.name)->config(scenario_, player));
  if (const std::optional<Program>& cost = scenario_.game.costs[player].program) {
    *welcome.mutable_cost() = encode(*cost);
  } else {
    fill(welcome.mutable_names(), scenario_.graph.names());
  }
  send(registry_.agent_of(player)->route, std::move(message));
}

void RemoteExecutor::shut_down(const wire::Goodbye& goodbye) {
  goodbye_ = goodbye;
  awaits_restore_ = true;
  wire::ToAgent message;
  *message.mutable_goodbye() = goodbye;
  for (const Route& route : registry_.routes()) send(route, message);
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
  return std::accumulate(dropped_by_.begin(), dropped_by_.end(), dropped_);
}

}  // namespace nashnet
