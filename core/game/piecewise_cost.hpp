#pragma once

#include <memory>

#include "core/game/cost.hpp"

namespace nashnet {

/// The cost of a well-formed program with kinks. Its value is the whole cost. Its gradient is taken
/// with the kinks held fixed, since the proximal step minimises over them exactly. Its second
/// derivatives follow the branch that each kink is on, without the curvature of a norm itself.
std::unique_ptr<Cost> make_piecewise_cost(const Program& program, Block own, std::size_t dimension);

}  // namespace nashnet
