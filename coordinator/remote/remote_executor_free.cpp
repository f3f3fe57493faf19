// What differs under `runtime.clock: free`, where no agent is waited for.

#include <fmt/core.h>

#include "coordinator/remote/remote_executor.hpp"

namespace nashnet {
namespace {

/// An agent that is not ready yet refuses a new neighbour's key, so it is given this long.
constexpr Seconds kTimeToGetReady{0.25};
/// A run has failed when a link stays silent through this many reconnections.
constexpr int kMaxReconnections = 5;

}  // namespace

void RemoteExecutor::stop_waiting_for_unready() {
  if (unready_ == 0 || unsent_reconfiguration_ || !latest_->has_everyone()) return;
  if (now_ - setups_sent_at_ < kTimeToGetReady) return;
  unready_ = 0;
  send_grants();
}

void RemoteExecutor::close_free_batches() {
  while (is_playing() && !batches_.empty() && latest_->is_over(batches_.oldest_number(), now_)) {
    const std::uint64_t number = batches_.oldest_number();
    const RoundBatch batch = batches_.oldest();
    for (PlayerIndex player = 0; player < registry_.size(); ++player) {
      if (batches_.accept({&player, 1}, latest_->report_for(player, number, batch))) continue;
      fatal_error_ =
          fmt::format("player {} sent a report that does not fit the game", agents_[player].name);
      awaits_restore_ = true;
      return;
    }
    take_results();
  }
}

// The run goes on around a link that is broken, so only its listener can tell.
void RemoteExecutor::check_free_links() {
  if (!is_playing() || batches_.empty()) return;
  const auto is_responsive = [&](const AgentRecord& agent) {
    return now_ - agent.last_contact <= stall_time() / 2 && !agent.presence.is_busy();
  };
  for (const auto& [ticket, agent] : registry_.agents()) {
    const wire::Presence& presence = agent.presence;
    if (!presence.has_awaited() || presence.awaited() >= registry_.size()) continue;
    if (!is_responsive(*registry_.agent_of(presence.awaited()))) continue;
    if (!link_silent_since_) link_silent_since_ = now_;
    if (now_ - *link_silent_since_ <= 2 * stall_time()) return;

    link_silent_since_.reset();
    const std::string link = fmt::format(
        "nothing from player {} reaches player {} at {}", agents_[presence.awaited()].name,
        agents_[agent.players.front()].name, presence.contact().endpoint());
    if (++reconnections_ <= kMaxReconnections) return report_failure({link});
    fatal_error_ = link + "; check the network between them, and that agent's --advertise";
    return;
  }
  link_silent_since_.reset();
  reconnections_ = 0;
}

}  // namespace nashnet
