#pragma once

#include "core/graph/chain.hpp"

namespace nashnet {

/// The distribution in which as much flows into each state of an irreducible chain as out of it.
Vector stationary_distribution(const Chain& chain);

}  // namespace nashnet
