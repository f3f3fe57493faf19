#pragma once

#include "core/verdict/deviation.hpp"
#include "core/verdict/error_estimate.hpp"

// The verdict on a game that is not written out, in time and room that grow as its players do. Each
// function stands in for its namesake, and `costs` are those of `make_local_cost`.
namespace nashnet::aggregative {

/// Fills in all that follows from the decisions. The residual is the largest move to a response.
void judge_point(const Game& game, const Costs& costs, Residuals& result);
/// By Newton's method on the totals, with each player's response as a function of them.
ErrorEstimate estimate_error(const Game& game, const Costs& costs, const Residuals& at);
std::optional<Objection> find_objection(const Game& game, const Costs& costs, const Residuals& at,
                                        double accuracy);
Vector deviation_gains(const Game& game, const Costs& costs, const Residuals& at);
Vector cost_values(const Game& game, const Costs& costs, VectorView x);

}  // namespace nashnet::aggregative
