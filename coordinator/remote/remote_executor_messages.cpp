// Incoming messages, and the assignment of players to agents.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "coordinator/remote/remote_executor.hpp"
#include "proto/build.hpp"
#include "proto/convert.hpp"

namespace nashnet {
namespace {

/// Bounds what is kept for each agent.
constexpr std::size_t kLargestPresence = 16384;

}  // namespace

void RemoteExecutor::receive(const Route& route, std::string_view bytes) {
  wire::ToCoordinator message;
  const bool is_readable =
      parse(bytes, message) && !(message.has_presence() && bytes.size() > kLargestPresence);
  if (!is_readable || !handle(route, message)) ++dropped_;
}

bool RemoteExecutor::handle(const Route& route, const wire::ToCoordinator& message) {
  if (message.version() != kProtocolVersion) {
    wire::ToAgent answer;
    answer.mutable_refusal()->set_reason(
        fmt::format("it speaks version {} of the protocol", kProtocolVersion));
    send(route, std::move(answer));
    return false;
  }
  if (message.has_injection()) {
    wire::ToAgent answer;
    *answer.mutable_receipt() = host_.on_injection(message.injection());
    send(route, std::move(answer));
    return true;
  }
  if (message.has_farewell()) {
    handle_farewell(message);
    return true;
  }
  AgentRecord* agent = registry_.find(message.ticket());
  if (agent != nullptr) {
    agent->route = route;
    agent->last_contact = now_;
  }
  if (message.has_presence()) {
    handle_heartbeat(route, message);
    return true;
  }
  if (agent == nullptr || message.run() != run_ || message.epoch() > epoch_) return false;
  // What was on its way when the epoch ended is not counted as dropped.
  if (message.epoch() < epoch_ || awaits_restore_) return true;
  agent->transfer_since.reset();
  if (message.has_ready()) return handle_ready(*agent);
  return message.has_report() && handle_report(*agent, message.report());
}

void RemoteExecutor::handle_heartbeat(const Route& route, const wire::ToCoordinator& message) {
  wire::ToAgent answer = echo();
  answer.mutable_echo()->set_sent_at(message.presence().sent_at());
  if (goodbye_) {
    *answer.mutable_goodbye() = *goodbye_;
  } else if (AgentRecord* agent = registry_.find(message.ticket())) {
    // A Welcome that is still on its way must not have more queued behind it.
    if (message.presence().is_receiving()) agent->welcomed_at = now_;
    if (message.run() != run_ && now_ - agent->welcomed_at > stall_time() / 2) {
      agent->welcomed_at = now_;
      welcome(*agent);
    }
    update_agent(*agent, message.presence());
  } else if (message.presence().is_leaving()) {
    answer.mutable_goodbye()->set_reason("it has no player to hand over");
  } else if (auto refusal =
                 registry_.add_pending({message.ticket(), route, message.presence(), now_, now_})) {
    log_.warn("refused an agent on {}: {}", message.presence().host(), *refusal);
    answer.mutable_refusal()->set_reason(std::move(*refusal));
  } else {
    if (message.run() != 0 && message.run() != run_) {
      registry_.expect_reconnections(now_ + 2 * stall_time());
    }
    assign_pending_agents();
  }
  send(route, std::move(answer));
}

void RemoteExecutor::assign_pending_agents() {
  const std::vector<const AgentRecord*> assigned = registry_.assign_pending(now_);
  for (const AgentRecord* agent : assigned) {
    const wire::Presence& presence = agent->presence;
    for (const PlayerIndex player : agent->players) {
      agents_[player].state = AgentInfo::State::kRunning;
      agents_[player].pid = presence.pid();
      agents_[player].host = presence.host();
    }
    log_.debug("player {} is process {} on {}", agents_[agent->players.front()].name,
               presence.pid(), presence.host());
    compare_build(*agent);
    welcome(*agent);
  }
  // Each new agent, named or not, restarts the wait for the rest.
  const std::size_t missing = registry_.is_complete() ? 0 : registry_.missing().size();
  if (missing < std::exchange(missing_, missing)) last_membership_change_ = now_;
  if (assigned.empty() || !registry_.is_complete()) return;
  host_.on_complete();
  // Under a free clock the others have played on, and must now connect to the newcomer.
  if (latest_ && !unsent_reconfiguration_ && !awaits_restore_) {
    report_failure({"every player has an agent again"});
  }
  send_setups();
}

void RemoteExecutor::compare_build(const AgentRecord& agent) {
  if (agent.presence.contact().endpoint().starts_with(kIpcScheme)) return;
  const std::optional<std::string> mismatch = describe_mismatch(agent.presence.build());
  if (!mismatch || !build_warnings_.insert(*mismatch).second) return;
  log_.warn("player {} on {} {}; the last digits and the rounds may depend on who plays where",
            agents_[agent.players.front()].name, agent.presence.host(), *mismatch);
}

void RemoteExecutor::update_agent(AgentRecord& agent, const wire::Presence& presence) {
  const bool has_moved = presence.contact().endpoint() != agent.presence.contact().endpoint();
  const bool has_advanced = presence.round() != agent.presence.round();
  if (presence.is_busy() || has_advanced) last_progress_ = now_;
  if (!presence.is_receiving() || has_advanced) agent.transfer_since.reset();
  if (presence.is_receiving()) note_transfer(agent);
  if (!presence.is_busy() || has_advanced) agent.busy_since.reset();
  if (presence.is_busy() && !agent.busy_since) agent.busy_since = now_;
  agent.presence = presence;
  for (const PlayerIndex player : agent.players) agents_[player].round = presence.round();
  agent.dropped = std::max(agent.dropped, presence.dropped());
  has_leaving_agents_ = has_leaving_agents_ || presence.is_leaving();
  if (has_moved) {
    report_failure({fmt::format("player {} has moved to {}", agents_[agent.players.front()].name,
                                presence.contact().endpoint())});
  }
}

bool RemoteExecutor::handle_ready(AgentRecord& agent) {
  if (unsent_reconfiguration_ || std::exchange(agent.ready_epoch, epoch_) == epoch_) return false;
  unready_ -= std::min(unready_, agent.players.size());
  last_progress_ = now_;
  send_grants();
  return true;
}

bool RemoteExecutor::handle_report(AgentRecord& agent, const wire::Report& report) {
  const bool is_taken = latest_
                            ? batches_.was_granted(report.leg()) &&
                                  latest_->accept(agent.players, report, batches_.oldest_number())
                            : batches_.accept(agent.players, report);
  if (!is_taken) return false;
  last_progress_ = now_;
  agent.dropped = std::max(agent.dropped, report.dropped());
  latest_ ? close_free_batches() : take_results();
  return true;
}

void RemoteExecutor::take_results() {
  bool has_snapshot = false;
  while (std::optional<BatchResult> result = batches_.take_result()) {
    const Round round = result->batch.until;
    if (round > furthest_) stalls_ = 0;
    furthest_ = std::max(furthest_, round);
    for (AgentInfo& info : agents_) info.round = latest_ ? info.round : round;
    has_snapshot = has_snapshot || result->batch.wants_state;
    events_.emplace_back(std::move(*result));
  }
  if (has_snapshot && has_leaving_agents_) release_leaving_agents();
}

void RemoteExecutor::handle_farewell(const wire::ToCoordinator& message) {
  registry_.remove_pending(message.ticket());
  if (AgentRecord* agent = registry_.find(message.ticket())) {
    const std::string& error = message.farewell().complaint();
    if (message.farewell().is_final() && !fatal_error_) {
      fatal_error_ = error;
      awaits_restore_ = true;
    }
    mark_lost(agent->players.front(),
              error.empty() ? "has left" : fmt::format("gave up ({})", error),
              /*is_orderly=*/error.empty());
  }
}

}  // namespace nashnet
