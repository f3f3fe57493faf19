#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/dynamics/plant.hpp"
#include "core/game/cost.hpp"
#include "core/game/layout.hpp"

namespace nashnet {

/// Bounds on the joint decision; infinite where there is none.
struct Box {
  Vector lower;
  Vector upper;

  [[nodiscard]] Box of(Block block) const {
    return {{block.of(lower).begin(), block.of(lower).end()},
            {block.of(upper).begin(), block.of(upper).end()}};
  }
};

struct PlayerCost {
  /// Absent for a private player, whose agent brings its own.
  std::optional<Program> program;
  /// The user wrote a payoff; `program` is its negative.
  bool is_payoff = false;
  /// They bind this player alone. A private player's agent may bring more.
  std::vector<Constraint> constraints;
};

/// A game whose players read each other only through a few sums over all players. It takes room in
/// proportion to their number.
///
/// A player's programs read its own coordinates, from 0, and after them each sum over the *other*
/// players. So `make_cost(cost, {0, size}, size + sums.size())` has the game's true gradient.
struct AggregativeForm {
  struct Player {
    PlayerCost cost;
    Program summands;  ///< A kList of its own term of each sum, from its own coordinates alone.
  };

  std::vector<std::string> sums;  ///< What each is called in messages.
  Vector sums_at_start;           ///< Over all players.
  std::vector<Player> players;
};

struct Game {
  Layout layout;
  std::vector<PlayerCost> costs;
  Box box;
  Vector start;  ///< Inside `box`.
  std::vector<Constraint> shared;
  std::vector<std::optional<Plant>> plants;  ///< One a player; empty if nobody has dynamics.
  /// Only for a method that asks for it, or a game too large for any other.
  std::optional<AggregativeForm> aggregative;
  /// If not, the programs in `costs` are empty and only `aggregative` holds the formulas.
  bool is_written_out = true;
};

}  // namespace nashnet
