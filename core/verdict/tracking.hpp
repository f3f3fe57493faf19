#pragma once

#include "core/verdict/residuals.hpp"

// In a game with dynamics, a method's decisions are the references of the players' plants.
// `references` are the residuals there.
namespace nashnet {

/// How far any output has lately been from its reference, in the scales; 0 without plants.
double tracking_error(const Game& game, std::span<const Iterate> iterates,
                      const Residuals& references);

/// The residuals with the outputs for decisions, and their tracking errors as disagreement.
Residuals residuals_of_outputs(const Game& game, const Costs& costs,
                               std::span<const Iterate> iterates, const Residuals& references);

}  // namespace nashnet
