// What agents send, and who gets a seat.

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "coordinator/remote/remote_team.hpp"
#include "proto/convert.hpp"

namespace nashnet {
namespace {

/// Bounds what is kept for each process that calls.
constexpr std::size_t kLargestPresence = 16384;

}  // namespace

void RemoteTeam::receive(const Route& route, std::string_view bytes) {
  wire::ToCoordinator message;
  const bool is_readable =
      parse(bytes, message) && !(message.has_presence() && bytes.size() > kLargestPresence);
  if (!is_readable || !handle(route, message)) ++dropped_;
}

bool RemoteTeam::handle(const Route& route, const wire::ToCoordinator& message) {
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
    note_farewell(message);
    return true;
  }
  const std::optional<PlayerIndex> player = roster_.seat_of(message.ticket());
  if (player) {
    roster_.holder(*player)->route = route;
    roster_.holder(*player)->heard = now_;
  }
  if (message.has_presence()) {
    greet(route, message);
    return true;
  }
  if (!player || message.run() != run_ || message.epoch() > epoch_) return false;
  // What was on its way when the epoch ended is nobody's fault.
  if (message.epoch() < epoch_ || is_set_back_) return true;
  if (message.has_ready()) return note_ready(*player);
  return message.has_report() && note_report(*player, message.report());
}

void RemoteTeam::greet(const Route& route, const wire::ToCoordinator& message) {
  wire::ToAgent answer;
  answer.mutable_echo()->set_timeout(scenario_.runtime.timeout.count());
  answer.mutable_echo()->set_heartbeat(heartbeat_.count());
  if (goodbye_) {
    *answer.mutable_goodbye() = *goodbye_;
  } else if (const std::optional<PlayerIndex> player = roster_.seat_of(message.ticket())) {
    if (message.run() != run_) welcome(*player);
    note_presence(*player, message.presence());
  } else if (message.presence().is_leaving()) {
    answer.mutable_goodbye()->set_reason("it has no player to hand over");
  } else if (auto objection =
                 roster_.apply({message.ticket(), route, message.presence(), now_, now_})) {
    spdlog::warn("refused an agent on {}: {}", message.presence().host(), *objection);
    answer.mutable_refusal()->set_reason(std::move(*objection));
  } else {
    if (message.run() != 0 && message.run() != run_) {
      roster_.expect_returns(now_ + 2 * stall_time());
    }
    seat_applicants();
  }
  send(route, std::move(answer));
}

void RemoteTeam::seat_applicants() {
  const std::vector<PlayerIndex> seated = roster_.fill(now_);
  for (const PlayerIndex player : seated) {
    const wire::Presence& presence = roster_.holder(player)->presence;
    AgentInfo& agent = agents_[player];
    agent.state = AgentInfo::State::kRunning;
    agent.pid = presence.pid();
    agent.host = presence.host();
    spdlog::debug("player {} is process {} on {}", agent.name, agent.pid, agent.host);
    welcome(player);
  }
  // A first arrival, named or not, renews the patience for the rest.
  const std::size_t missing = roster_.is_complete() ? 0 : roster_.missing().size();
  if (missing < std::exchange(missing_, missing)) last_coming_or_going_ = now_;
  if (seated.empty() || !roster_.is_complete()) return;
  host_.on_complete();
  send_setups();
}

void RemoteTeam::note_presence(PlayerIndex player, const wire::Presence& presence) {
  wire::Presence& known = roster_.holder(player)->presence;
  const bool has_moved = presence.contact().endpoint() != known.contact().endpoint();
  if (presence.is_busy() || presence.round() != known.round()) last_progress_ = now_;
  known = presence;
  agents_[player].round = presence.round();
  dropped_by_[player] = std::max(dropped_by_[player], presence.dropped());
  has_leavers_ = has_leavers_ || presence.is_leaving();
  if (has_moved) {
    set_back({fmt::format("player {} has moved to {}", agents_[player].name,
                          presence.contact().endpoint())});
  }
}

bool RemoteTeam::note_ready(PlayerIndex player) {
  if (unsent_orders_ || is_ready_[player]) return false;
  is_ready_[player] = true;
  --unready_;
  last_progress_ = now_;
  send_grants();
  return true;
}

bool RemoteTeam::note_report(PlayerIndex player, const wire::Report& report) {
  if (!legs_.accept(player, report)) return false;
  last_progress_ = now_;
  dropped_by_[player] = std::max(dropped_by_[player], report.dropped());
  bool has_snapshot = false;
  while (std::optional<Arrival> arrival = legs_.take_arrival()) {
    const Round round = arrival->leg.until;
    if (round > furthest_) stalls_ = 0;
    furthest_ = std::max(furthest_, round);
    for (AgentInfo& agent : agents_) agent.round = round;
    has_snapshot = has_snapshot || arrival->leg.wants_state;
    news_.emplace_back(std::move(*arrival));
  }
  if (has_snapshot && has_leavers_) let_leavers_go();
  return true;
}

void RemoteTeam::note_farewell(const wire::ToCoordinator& message) {
  roster_.withdraw(message.ticket());
  if (const std::optional<PlayerIndex> player = roster_.seat_of(message.ticket())) {
    const std::string& complaint = message.farewell().complaint();
    lose(*player, complaint.empty() ? "has left" : fmt::format("gave up ({})", complaint));
  }
}

}  // namespace nashnet
