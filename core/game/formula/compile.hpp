#pragma once

#include <optional>
#include <vector>

#include "core/game/formula/formula.hpp"
#include "core/game/game.hpp"

// Each of these takes a formula that was read in `scope` for the matching Purpose, and throws
// FormulaError.

namespace nashnet {

/// A number, or a list where the whole formula names one. `coordinate` counts from 0.
Value evaluate(const Formula& formula, Scope& scope, std::optional<PlayerIndex> player,
               std::size_t coordinate = 0);

/// The program that `player` minimises: the formula, or the negative of a payoff.
Program compile_cost(const Formula& formula, Scope& scope, PlayerIndex player, bool is_payoff);

/// One constraint, or one for each turn of the loops at the formula's end.
std::vector<SharedConstraint> compile_constraints(const Formula& formula, Scope& scope);

}  // namespace nashnet
