// Deadlines, and what follows when one passes.

#include <fmt/core.h>

#include <utility>

#include "coordinator/remote/diagnostics.hpp"
#include "coordinator/remote/remote_executor.hpp"
#include "transport/clock.hpp"

namespace nashnet {
namespace {

constexpr Seconds kReminderInterval{3};
/// A run has failed when it stalls this often without getting any further.
constexpr int kMaxStalls = 6;

}  // namespace

void RemoteExecutor::tick(Seconds now) {
  now_ = now;
  if (goodbye_ || fatal_error_) return;
  const Seconds timeout = scenario_.runtime.timeout;
  for (PlayerIndex player = 0; player < registry_.size(); ++player) {
    const AgentRecord* record = registry_.agent_of(player);
    if (record != nullptr && now - record->last_contact > timeout) {
      mark_lost(player, fmt::format("has been silent for {:g} s", timeout.count()));
    }
  }
  if (has_leaving_agents_ && !registry_.is_complete()) release_leaving_agents();
  assign_pending_agents();
  if (registry_.is_complete()) {
    check_progress();
  } else {
    check_missing_agents();
  }
}

void RemoteExecutor::reserve(PlayerIndex player, std::int64_t pid) {
  registry_.reserve(player, pid);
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
      mark_lost(player, "had not started " + how_long);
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

Seconds RemoteExecutor::stall_time() const {
  return retry_threshold(scenario_.runtime.timeout, heartbeat_);
}

void RemoteExecutor::check_progress() {
  last_reminder_ = now_;
  const Seconds idle = now_ - last_progress_;
  const Seconds limit = stall_time();
  if (awaits_restore_ || (unready_ == 0 && batches_.empty()) || idle <= limit) return;
  // While anyone is silent, the others are only waiting for it.
  for (PlayerIndex player = 0; player < registry_.size(); ++player) {
    if (now_ - registry_.agent_of(player)->last_contact > limit / 2) return;
  }
  const std::string blocked_link = describe_blocked_link(scenario_, registry_);
  if (++stalls_ < kMaxStalls) {
    report_failure({blocked_link});
  } else {
    fatal_error_ = blocked_link + "; check the network between them, and that agent's --advertise";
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

void RemoteExecutor::mark_lost(PlayerIndex player, const std::string& how) {
  registry_.unassign(player);
  if (goodbye_) return;
  AgentInfo& agent = agents_[player];
  agent.state = AgentInfo::State::kLost;
  dropped_ += std::exchange(dropped_by_[player], 0);
  last_membership_change_ = now_;
  const std::string cause = fmt::format("player {} {}", agent.name, how);
  const bool is_replaced = !fatal_error_ && agent.restarts < scenario_.runtime.restarts;
  if (is_replaced) {
    ++agent.restarts;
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
