// Deadlines, and what follows when one passes.

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <utility>

#include "coordinator/remote/complaints.hpp"
#include "coordinator/remote/remote_team.hpp"
#include "proto/clock.hpp"

namespace nashnet {
namespace {

constexpr Seconds kReminderGap{3};
/// A team has failed when it stalls this often without getting any further.
constexpr int kMostStalls = 6;

}  // namespace

void RemoteTeam::tick(Seconds now) {
  now_ = now;
  if (goodbye_ || failure_) return;
  const Seconds timeout = scenario_.runtime.timeout;
  for (PlayerIndex player = 0; player < roster_.size(); ++player) {
    const Member* member = roster_.holder(player);
    if (member != nullptr && now - member->heard > timeout) {
      lose(player, fmt::format("has been silent for {:g} s", timeout.count()));
    }
  }
  if (has_leavers_ && !roster_.is_complete()) let_leavers_go();
  seat_applicants();
  if (roster_.is_complete()) {
    mind_stall();
  } else {
    mind_vacancies();
  }
}

void RemoteTeam::reserve(PlayerIndex player, std::int64_t pid) {
  roster_.reserve(player, pid);
  last_coming_or_going_ = now_;
}

void RemoteTeam::mind_vacancies() {
  if (now_ - last_coming_or_going_ <= wait_) {
    if (now_ - last_reminder_ < kReminderGap) return;
    last_reminder_ = now_;
    // Whoever reserves seats starts their agents too.
    const std::string mend = roster_.is_reserved(0) ? "" : "; " + how_to_add_agents(scenario_);
    spdlog::info("waiting: {}{}", describe_missing(scenario_, roster_), mend);
    return;
  }
  const std::string how_long = fmt::format("after {:g} s", wait_.count());
  for (const PlayerIndex player : roster_.missing()) {
    if (roster_.is_reserved(player)) {
      lose(player, "had not started " + how_long);
    } else if (agents_[player].state == AgentInfo::State::kLost) {
      failure_ = fmt::format("player {} was lost, and no agent had taken its place {}",
                             agents_[player].name, how_long);
      return;
    } else {
      failure_ = fmt::format("{} {}; {}", describe_missing(scenario_, roster_), how_long,
                             how_to_add_agents(scenario_));
      return;
    }
  }
}

Seconds RemoteTeam::stall_time() const {
  return suspicious_silence(scenario_.runtime.timeout, heartbeat_);
}

void RemoteTeam::mind_stall() {
  last_reminder_ = now_;
  const Seconds idle = now_ - last_progress_;
  const Seconds limit = stall_time();
  if (is_set_back_ || (unready_ == 0 && legs_.empty()) || idle <= limit) return;
  // While anyone is silent, the others are only waiting for it.
  for (PlayerIndex player = 0; player < roster_.size(); ++player) {
    if (now_ - roster_.holder(player)->heard > limit / 2) return;
  }
  const std::string blockage = describe_blockage(scenario_, roster_);
  if (++stalls_ < kMostStalls) {
    set_back({blockage});
  } else {
    failure_ = blockage + "; check the network between them, and that agent's --advertise";
  }
}

void RemoteTeam::let_leavers_go() {
  has_leavers_ = false;
  for (PlayerIndex player = 0; player < roster_.size(); ++player) {
    const Member* member = roster_.holder(player);
    if (member == nullptr || !member->presence.is_leaving()) continue;
    wire::ToAgent message;
    message.mutable_goodbye()->set_reason("its player has been handed over");
    send(member->route, std::move(message));
    lose(player, "was told to stop");
  }
}

void RemoteTeam::lose(PlayerIndex player, const std::string& how) {
  roster_.vacate(player);
  if (goodbye_) return;
  AgentInfo& agent = agents_[player];
  agent.state = AgentInfo::State::kLost;
  dropped_ += std::exchange(dropped_by_[player], 0);
  last_coming_or_going_ = now_;
  const std::string cause = fmt::format("player {} {}", agent.name, how);
  const bool is_replaced = !failure_ && agent.restarts < scenario_.runtime.restarts;
  if (is_replaced) {
    ++agent.restarts;
    set_back({cause + ", and is being replaced", true});
  } else if (!failure_) {
    is_set_back_ = true;
    failure_ = fmt::format("{}, and runtime.restarts ({}) allows no further replacement", cause,
                           scenario_.runtime.restarts);
  }
  host_.on_lost(player, is_replaced);
}

void RemoteTeam::set_back(Setback setback) {
  is_set_back_ = true;
  news_.emplace_back(std::move(setback));
}

}  // namespace nashnet
