// Orders going out. remote_team_calls.cpp has what comes in, remote_team_faults.cpp what goes
// wrong.

#include "coordinator/remote/remote_team.hpp"

#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "proto/clock.hpp"
#include "proto/convert.hpp"

namespace nashnet {

RemoteTeam::RemoteTeam(const Scenario& scenario, std::uint64_t run, Seconds wait, Host& host)
    : scenario_(scenario),
      run_(run),
      wait_(wait),
      heartbeat_(heartbeat_interval(scenario.runtime.timeout, scenario.graph.size())),
      host_(host),
      roster_(scenario),
      legs_(scenario.game),
      dropped_by_(roster_.size()),
      is_ready_(roster_.size()),
      unready_(roster_.size()) {
  for (const std::string& name : scenario.graph.names()) agents_.push_back({.name = name});
}

void RemoteTeam::restore(Orders orders, const Snapshot& snapshot) {
  // A further setback has been queued behind this one, and is answered in its turn.
  is_set_back_ = !news_.empty();
  open_epoch(std::move(orders), snapshot);
}

void RemoteTeam::turn(Orders orders) {
  std::erase_if(news_, [](const News& news) { return std::holds_alternative<Arrival>(news); });
  open_epoch(std::move(orders), std::nullopt);
}

void RemoteTeam::open_epoch(Orders orders, std::optional<Snapshot> snapshot) {
  ++epoch_;
  legs_.clear();
  is_ready_.assign(roster_.size(), false);
  unready_ = roster_.size();
  unsent_orders_ = std::move(orders);
  unsent_snapshot_ = std::move(snapshot);
  send_setups();
}

void RemoteTeam::send_setups() {
  if (!unsent_orders_ || !roster_.is_complete() || is_set_back_) return;
  const Orders orders = *std::exchange(unsent_orders_, std::nullopt);
  const std::optional<Snapshot> snapshot = std::exchange(unsent_snapshot_, std::nullopt);
  const auto contact = [this](PlayerIndex of) { return roster_.holder(of)->presence.contact(); };
  for (PlayerIndex player = 0; player < roster_.size(); ++player) {
    wire::ToAgent message;
    wire::Setup& setup = *message.mutable_setup() = encode(orders.directives[player]);
    setup.set_round(orders.round);
    setup.set_is_restore(snapshot.has_value());
    if (snapshot && !snapshot->empty()) *setup.mutable_state() = encode(snapshot->get(player));
    if (setup.new_graph()) {
      for (wire::Neighbour& neighbour : *setup.mutable_in_neighbours()) {
        neighbour.set_key(contact(neighbour.sender()).key());
      }
      for (const PlayerIndex listener : orders.graph->listeners(player)) {
        *setup.add_listeners() = contact(listener);
      }
    }
    send(roster_.holder(player)->route, std::move(message));
  }
  last_progress_ = now_;
}

void RemoteTeam::grant(std::span<const Leg> legs) {
  if (legs_.empty()) last_progress_ = now_;
  legs_.add(legs);
  send_grants();
}

void RemoteTeam::send_grants() {
  // Nobody speaks in an epoch before everybody is ready to listen in it.
  if (!is_playing()) return;
  std::optional<wire::Grant> grant = legs_.next_grant();
  if (!grant) return;
  wire::ToAgent message;
  *message.mutable_grant() = std::move(*grant);
  const std::string bytes = sealed(std::move(message));
  for (PlayerIndex player = 0; player < roster_.size(); ++player) {
    host_.send(roster_.holder(player)->route, bytes);
  }
}

std::optional<News> RemoteTeam::poll() {
  if (news_.empty() && failure_) throw RunError(*failure_);
  if (news_.empty()) return std::nullopt;
  News news = std::move(news_.front());
  news_.pop_front();
  return news;
}

void RemoteTeam::welcome(PlayerIndex player) {
  wire::ToAgent message;
  wire::Welcome& welcome = *message.mutable_welcome();
  welcome.set_player(agents_[player].name);
  *welcome.mutable_share() = encode(share_of(scenario_, player));
  if (const std::optional<Program>& cost = scenario_.game.costs[player].program) {
    *welcome.mutable_cost() = encode(*cost);
  } else {
    fill(welcome.mutable_names(), scenario_.graph.names());
  }
  send(roster_.holder(player)->route, std::move(message));
}

void RemoteTeam::dismiss(const wire::Goodbye& goodbye) {
  goodbye_ = goodbye;
  is_set_back_ = true;
  wire::ToAgent message;
  *message.mutable_goodbye() = goodbye;
  for (const Route& route : roster_.routes()) send(route, message);
}

std::string RemoteTeam::sealed(wire::ToAgent message) const {
  message.set_version(kProtocolVersion);
  message.set_run(run_);
  message.set_epoch(epoch_);
  return message.SerializeAsString();
}

void RemoteTeam::send(const Route& route, wire::ToAgent message) {
  host_.send(route, sealed(std::move(message)));
}

std::uint64_t RemoteTeam::dropped() const {
  return std::accumulate(dropped_by_.begin(), dropped_by_.end(), dropped_);
}

}  // namespace nashnet
