#pragma once

#include <optional>
#include <span>

#include "core/game/cost.hpp"
#include "core/game/game.hpp"
#include "core/method/method.hpp"
#include "core/numerics/scales.hpp"

namespace nashnet {

/// How far the players are from an equilibrium at one round. Only ever observed.
struct Residuals {
  Round round = 0;
  Vector decisions;  ///< x: every player's own decision.
  Vector multipliers;
  Vector prices;  ///< As in Iterate.
  /// Beyond bounds, this is the gradient that would give the same step as constraints and kinks do.
  Vector gradient;       ///< Each coordinate's, of its owner's cost at x, with the shadow prices.
  Vector curvature;      ///< Each coordinate's own second derivative at x.
  Vector best_response;  ///< Each player's move to it, by one projected Newton or proximal step.
  double scale = 1;      ///< The largest of the coordinates' scales.
  double residual = kInfinity;
  double disagreement = kInfinity;
  double violation = 0;  ///< Of the constraints, and of the shared ones' complementarity.
  NamedValues series;    ///< The largest, over the players, of each of the method's own.
  std::optional<PlayerIndex> undefined;  ///< A player whose estimate or cost is not finite.
  /// A player whose cost is undefined at x, or has a pole between the start and x.
  std::optional<PlayerIndex> outside_domain;
  std::optional<PlayerIndex> non_convex;  ///< A player whose cost curves down in its own decision.

  /// The largest of residual, disagreement and violation; infinite if undefined.
  [[nodiscard]] double distance() const;
  /// What the tolerance applies to.
  [[nodiscard]] double error() const { return distance() / scale; }
};

/// `iterates` has one entry a player.
Residuals compute_residuals(const Game& game, const Costs& costs, std::span<const Iterate> iterates,
                            Round round);

/// The measure if all players held the joint decision `x`.
Residuals residuals_at(const Game& game, const Costs& costs, VectorView x,
                       VectorView multipliers = {});

std::optional<PlayerIndex> first_outside_domain(const Game& game, const Costs& costs, VectorView x);

Vector cost_values(const Game& game, const Costs& costs, VectorView x);

/// What each player could save by deviating alone from `at.decisions`.
Vector deviation_gains(const Game& game, const Costs& costs, const Residuals& at);

}  // namespace nashnet
