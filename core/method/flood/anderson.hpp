#pragma once

#include <deque>

#include "core/method/flood/feasible_set.hpp"

namespace nashnet::flood {

/// The weights that bring the columns' sum nearest to `target`, by modified Gram-Schmidt. A column
/// is left out if the earlier ones explain all but `independence` of it.
Vector least_squares(std::vector<Vector> columns, Vector target, double independence);

/// Anderson mixing. Takes the gradient to be affine between the samples of `history` (newest
/// first), finds the blend of them whose projected step is shortest, and gives that step's end.
///
/// It blends gradients, not steps, so the history stays good when gains change or a bound is met.
Vector mixed_step(const FeasibleSet& set, const std::deque<Sample>& history, VectorView gains,
                  VectorView multipliers);

}  // namespace nashnet::flood
