#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "coordinator/snapshot.hpp"
#include "core/game/cost_report.hpp"
#include "core/method/leg.hpp"

namespace nashnet {

/// What all players are told between the same two rounds.
struct Orders {
  Round round = 0;
  const Digraph* graph = nullptr;     ///< Outlives the team.
  std::vector<Directive> directives;  ///< One a player.
};

/// Every player has ended a leg.
struct Arrival {
  Leg leg;
  std::vector<Standing> standings;
  std::map<PlayerIndex, CostReport> private_costs;
  Snapshot snapshot;
  Traffic traffic;  ///< Since the last restore.
};

/// The team cannot go on until it is restored.
struct Setback {
  std::string cause;
  bool is_restart = false;  ///< A player is being replaced.
};

using News = std::variant<Arrival, Setback>;

/// The players of a run, wherever they live. No call waits.
class Team {
 public:
  Team() = default;
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  virtual ~Team() = default;

  /// Takes every player to `snapshot`, or to the start if it is empty. Cancels all legs.
  virtual void restore(Orders orders, const Snapshot& snapshot) = 0;
  /// Follows the arrival at `orders.round`, which no leg has passed. Cancels all legs.
  virtual void turn(Orders orders) = 0;
  /// Legs arrive in the order in which they were granted.
  virtual void grant(std::span<const Leg> legs) = 0;
  /// Throws RunError once the team has failed for good.
  virtual std::optional<News> poll() = 0;

  /// Whether every player is there.
  [[nodiscard]] virtual bool is_complete() const { return true; }
  /// A player is about to leave, and waits for a checkpoint.
  [[nodiscard]] virtual bool wants_checkpoint() const { return false; }
};

}  // namespace nashnet
