#pragma once

#include <deque>

#include "core/method/flood/feasible_set.hpp"

namespace nashnet::flood {

/// Anderson mixing. Takes the gradient to be affine between the samples of `history` (newest
/// first), finds the blend of them whose projected step is shortest, and gives that step's end.
///
/// It blends gradients, not steps, so the history stays good when gains change or a bound is met.
Vector mixed_step(const FeasibleSet& set, const std::deque<Sample>& history, VectorView gains,
                  VectorView multipliers);

}  // namespace nashnet::flood
