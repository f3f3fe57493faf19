#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/game/program.hpp"

namespace nashnet {

/// sum(coefficient * x[operand]) + nonlinear(x) <= bound, or == bound. One written with >= is
/// stored negated.
struct Constraint {
  std::vector<Term> terms;
  double bound = 0;
  bool is_equality = false;
  std::string text;   ///< As the user wrote it, for messages.
  Program nonlinear;  ///< Empty in a linear constraint.

  /// In a list that mixes shared and own constraints, the coordinates that an own one binds.
  std::optional<Block> owner;
  double error = 0;  ///< Of a tangent, from the rounding of the function that it touches.

  [[nodiscard]] bool is_linear() const { return nonlinear.code.empty(); }
  [[nodiscard]] bool binds(std::size_t coordinate) const {
    return !owner || owner->contains(coordinate);
  }
};

bool are_linear(std::span<const Constraint> constraints);
/// How many different maxima and norms the constraints take.
std::size_t count_kinks(std::span<const Constraint> constraints);
/// Whether the constraint depends on coordinates outside `block`.
bool reads_others(const Constraint& constraint, Block block);
/// Whether the constraint has a value at `x`, and a finite slope unless it has room to spare.
bool is_defined_at(const Constraint& constraint, VectorView x, Block block);

/// What linear constraints add to the gradient in each coordinate that they bind.
Vector shadow_prices(std::span<const Constraint> constraints, VectorView multipliers,
                     std::size_t dimension);

}  // namespace nashnet
