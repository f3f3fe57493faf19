#pragma once

#include <optional>
#include <vector>

#include "core/game/formula/formula.hpp"
#include "core/game/game.hpp"

// Each of these takes a formula that was read in `scope` for the matching Purpose, and throws
// FormulaError.

namespace nashnet {

/// A number or a list. `coordinate` counts from 0.
Value evaluate(const Formula& formula, Scope& scope, std::optional<PlayerIndex> player,
               std::size_t coordinate = 0);

/// The program that `player` minimises: the formula, or the negative of a payoff. Its kinks must
/// be convex in the player's decision.
Program compile_cost(const Formula& formula, Scope& scope, PlayerIndex player, bool is_payoff);
/// The program of a cost of which the formula is the gradient in the player's decision.
Program compile_gradient(const Formula& formula, Scope& scope, PlayerIndex player);

/// One row for each turn of the loops at the formula's end, within that for each link of its chain,
/// and within that for each entry. They must be convex in the decision of `owner`, or with no owner
/// in the joint decision. An owner's rows that hold whatever is decided are left out.
std::vector<Constraint> compile_constraints(const Formula& formula, Scope& scope,
                                            std::optional<PlayerIndex> owner = std::nullopt);

}  // namespace nashnet
