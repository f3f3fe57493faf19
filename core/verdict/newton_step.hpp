#pragma once

#include <vector>

#include "core/game/game.hpp"
#include "core/numerics/linear_solvers.hpp"
#include "core/verdict/linearisation.hpp"

namespace nashnet {

enum class BoundState : std::uint8_t { kFree, kLower, kUpper };

/// Which bounds and shared constraints are taken to hold with equality.
struct ActiveSet {
  std::vector<BoundState> bounds;
  std::vector<bool> constraints;

  bool operator==(const ActiveSet&) const = default;
};

/// The way to the equilibrium of the linearised game: a step of the Josephy-Newton method.
struct NewtonStep {
  enum class Outcome : std::uint8_t {
    kSolved,
    kNoSolution,  ///< Some players gain by moving together, however far they go.
    kUndefined,   ///< A gradient is not finite.
    kNotSolved,   ///< The system or its active set could not be worked out.
  };

  Outcome outcome = Outcome::kNotSolved;
  Vector step;
  Vector multipliers;
  ActiveSet active;
  Rank rank =
      Rank::kFull;       ///< If it is deficient there are other solutions, and this is a near one.
  Vector uncertainty;    ///< Of each coordinate of the step, from rounding.
  Vector least_certain;  ///< A direction in which rounding moves the solution most.
};

/// `multipliers` and `guess` are where the search begins, and `scales` the coordinates' sizes.
NewtonStep newton_step(const Game& game, const Linearisation& model, VectorView multipliers,
                       ActiveSet guess, VectorView scales);

}  // namespace nashnet
