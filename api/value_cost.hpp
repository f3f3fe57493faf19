#pragma once

#include <functional>

#include "api/gradient_cost.hpp"

namespace nashnet {

/// A player's cost at a joint decision; NaN where it is undefined.
using CostFunction = std::function<double(VectorView x)>;

/// A cost that is a function of the caller. Without a `gradient`, that is taken by differences, and
/// the verdict counts their error.
CostMaker cost_from_function(CostFunction value, api::Gradient gradient = {});

}  // namespace nashnet
