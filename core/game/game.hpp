#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/dynamics/plant.hpp"
#include "core/game/layout.hpp"
#include "core/game/program.hpp"

namespace nashnet {

/// Bounds on the joint decision; infinite where there is none.
struct Box {
  Vector lower;
  Vector upper;
};

/// sum(coefficient * x[operand]) <= bound, or == bound. One written with >= is stored negated.
struct SharedConstraint {
  std::vector<Term> terms;
  double bound = 0;
  bool is_equality = false;
  std::string text;  ///< As the user wrote it, for messages.
};

struct PlayerCost {
  /// Absent for a private player, whose agent brings its own.
  std::optional<Program> program;
  /// The user wrote a payoff; `program` is its negative.
  bool is_payoff = false;
};

struct Game {
  Layout layout;
  std::vector<PlayerCost> costs;
  Box box;
  Vector start;  ///< Inside `box`.
  std::vector<SharedConstraint> shared;
  std::vector<std::optional<Plant>> plants;  ///< One a player; empty if nobody has dynamics.
};

}  // namespace nashnet
