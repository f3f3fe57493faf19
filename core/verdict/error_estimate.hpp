#pragma once

#include "core/verdict/residuals.hpp"

namespace nashnet {

/// How far a point is from one at which every player's first-order conditions hold. Distances are
/// the largest over the coordinates, each in its own scale.
struct ErrorEstimate {
  /// Why there is no estimate.
  enum class Failure : std::uint8_t {
    kNone,
    kNoSolution,      ///< The linearised game has no equilibrium.
    kIndistinct,      ///< It is singular, but perhaps only through rounding.
    kNotContracting,  ///< Newton's steps are short, but do not get shorter.
    kUndefined,       ///< They end where a cost is undefined.
    kNotSolved,
  };

  Failure failure = Failure::kNone;
  double distance = kInfinity;
  double rounding = 0;  ///< How much further it may be, for all that double precision can tell.
  Vector direction;     ///< Of the larger of the two, or else of the players' best responses.

  [[nodiscard]] double total() const { return distance + rounding; }
};

/// By a joint Newton step on the active set. While the estimate is within `limit`, further steps
/// test that the first can be trusted. Nothing of this reaches the players.
ErrorEstimate estimate_error(const Game& game, const Costs& costs, const Residuals& at,
                             double limit);

}  // namespace nashnet
