#pragma once

#include <optional>

#include "core/verdict/residuals.hpp"

namespace nashnet {

/// Why a point with a small residual is not, or may not be, an equilibrium.
struct Objection {
  enum class Kind : std::uint8_t {
    kNotConvex,      ///< The cost curves down at the point or right beside it.
    kStillFalling,   ///< Steep curvature made the Newton step far too short.
    kBetterFarAway,  ///< The point is a local best response only.
  };
  Kind kind = Kind::kNotConvex;
  PlayerIndex player = 0;
};

/// Tests that a point within `accuracy` of the first-order conditions is each player's minimum.
std::optional<Objection> find_objection(const Game& game, const Costs& costs, const Residuals& at,
                                        double accuracy);

}  // namespace nashnet
