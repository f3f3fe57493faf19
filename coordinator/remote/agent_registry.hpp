#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "coordinator/remote/placement.hpp"
#include "proto/wire.pb.h"
#include "transport/address.hpp"

namespace nashnet {

/// An agent, as of its last heartbeat.
struct AgentRecord {
  std::uint64_t ticket = 0;
  Route route;
  wire::Presence presence;
  Seconds since{0};
  Seconds last_contact{0};
  std::vector<PlayerIndex> players;  ///< None while it is pending.
  std::uint32_t ready_epoch = 0;
  std::uint64_t dropped = 0;
  Seconds welcomed_at{0};
  std::optional<Seconds> transfer_since;  ///< Of the message that it is sending or receiving.
  std::optional<Seconds> busy_since;      ///< With the round that it is computing now.
};

/// Which agent plays which players. An agent without any is pending, and takes the next free ones.
class AgentRegistry {
 public:
  explicit AgentRegistry(const Scenario& scenario);

  /// Notes an agent that has no player. Returns why it can never have one, if so.
  std::optional<std::string> add_pending(AgentRecord candidate);
  /// Assigns players to pending agents where it can, and returns those agents.
  std::vector<const AgentRecord*> assign_pending(Seconds now);
  /// Frees `player` and those that share its process, and returns them all.
  std::vector<PlayerIndex> unassign(PlayerIndex player);
  void remove_pending(std::uint64_t ticket) { pending_.erase(ticket); }
  /// Only this process may take the players: a late message from a dead one must not.
  void reserve(std::span<const PlayerIndex> players, std::int64_t pid);
  /// Agents of an earlier coordinator are coming back, so those without a name wait for a while.
  void expect_reconnections(Seconds until) {
    reconnections_until_ = reconnections_until_.value_or(until);
  }

  [[nodiscard]] const Placement& placement() const { return placement_; }
  [[nodiscard]] std::size_t size() const { return slots_.size(); }
  [[nodiscard]] bool is_complete() const { return assigned_players_ == slots_.size(); }
  [[nodiscard]] bool is_empty() const { return assigned_.empty() && pending_.empty(); }
  [[nodiscard]] bool is_reserved(PlayerIndex player) const {
    return slots_[player].reserved_for.has_value();
  }
  /// Those that have players, by ticket.
  [[nodiscard]] const std::map<std::uint64_t, AgentRecord>& agents() const { return assigned_; }
  /// Each is null if there is no such agent.
  [[nodiscard]] AgentRecord* find(std::uint64_t ticket);
  [[nodiscard]] const AgentRecord* agent_of(PlayerIndex player) const {
    return slots_[player].agent;
  }
  /// The players that would still be missing if every pending agent were assigned.
  [[nodiscard]] std::vector<PlayerIndex> missing() const;
  [[nodiscard]] std::vector<Route> routes() const;

 private:
  struct Slot {
    const AgentRecord* agent = nullptr;
    std::optional<std::int64_t> reserved_for;
  };
  /// Players by ticket.
  using Assignments = std::map<std::uint64_t, std::vector<PlayerIndex>>;

  [[nodiscard]] bool is_private(PlayerIndex player) const;
  [[nodiscard]] std::optional<std::string> refusal_for(const AgentRecord& candidate) const;
  /// What the agents without a name would play, and in `left` the players that none would.
  [[nodiscard]] Assignments share_vacancies(std::vector<PlayerIndex>& left) const;
  const AgentRecord* assign(std::uint64_t ticket, std::vector<PlayerIndex> players, Seconds now);

  const Scenario& scenario_;
  Placement placement_;
  std::map<std::string_view, PlayerIndex> by_name_;
  std::vector<Slot> slots_;
  std::size_t assigned_players_ = 0;
  std::map<std::uint64_t, AgentRecord> assigned_;
  std::map<std::uint64_t, AgentRecord> pending_;
  std::optional<Seconds> reconnections_until_;
};

}  // namespace nashnet
