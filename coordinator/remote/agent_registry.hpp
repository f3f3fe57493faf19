#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/scenario.hpp"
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
};

/// Which agent plays which player. An agent without a player is pending, and takes the next free
/// one.
class AgentRegistry {
 public:
  explicit AgentRegistry(const Scenario& scenario);

  /// Notes an agent that has no player. Returns why it can never have one, if so.
  std::optional<std::string> add_pending(AgentRecord candidate);
  /// Assigns players to pending agents where it can, and returns those players.
  std::vector<PlayerIndex> assign_pending(Seconds now);
  void unassign(PlayerIndex player);
  void remove_pending(std::uint64_t ticket) { pending_.erase(ticket); }
  /// Only this process may take the player: a late message from a dead one must not.
  void reserve(PlayerIndex player, std::int64_t pid) { slots_[player].reserved_for = pid; }
  /// Agents of an earlier coordinator are coming back, so those without a name wait for a while.
  void expect_reconnections(Seconds until) {
    reconnections_until_ = reconnections_until_.value_or(until);
  }

  [[nodiscard]] std::size_t size() const { return slots_.size(); }
  [[nodiscard]] bool is_complete() const { return assigned_.size() == slots_.size(); }
  [[nodiscard]] bool is_empty() const { return assigned_.empty() && pending_.empty(); }
  [[nodiscard]] bool is_reserved(PlayerIndex player) const {
    return slots_[player].reserved_for.has_value();
  }
  [[nodiscard]] std::optional<PlayerIndex> player_of(std::uint64_t ticket) const;
  /// Null if the player has no agent.
  [[nodiscard]] AgentRecord* agent_of(PlayerIndex player);
  [[nodiscard]] const AgentRecord* agent_of(PlayerIndex player) const;
  /// The players that would still be missing if every pending agent were assigned.
  [[nodiscard]] std::vector<PlayerIndex> missing() const;
  [[nodiscard]] std::vector<Route> routes() const;

 private:
  struct Slot {
    std::optional<AgentRecord> agent;
    std::optional<std::int64_t> reserved_for;
  };

  [[nodiscard]] bool is_private(PlayerIndex player) const;
  [[nodiscard]] std::optional<std::string> refusal_for(const AgentRecord& candidate) const;
  void assign(PlayerIndex player, std::uint64_t ticket, Seconds now);

  const Scenario& scenario_;
  std::map<std::string, PlayerIndex> by_name_;
  std::vector<Slot> slots_;
  std::unordered_map<std::uint64_t, PlayerIndex> assigned_;
  std::map<std::uint64_t, AgentRecord> pending_;
  std::optional<Seconds> reconnections_until_;
};

}  // namespace nashnet
