#pragma once

#include <optional>

#include "core/game/game.hpp"

// Convexity is tested at a few dozen points within the bounds, near the start and far from it. That
// decides it for sums of quadratics and of kinks with constant weights, and is no proof otherwise.

namespace nashnet {

/// Where, and in which coordinates, a function must be convex.
struct TestRegion {
  Block variables;
  Box box;
  Vector start;
};

struct Nonconvexity {
  /// The kink at fault, by its place among those of the program. None if a smooth part is.
  std::optional<std::size_t> kink;
};

/// Looks for a kink whose arguments are not convex, or at which the cost only ever bends down.
std::optional<Nonconvexity> check_kinks(const Program& cost, const TestRegion& region);
/// Tests that the function is convex, or for an equality affine.
std::optional<Nonconvexity> check_constraint(const Program& function, bool is_equality,
                                             const TestRegion& region);

}  // namespace nashnet
