#pragma once

#include <span>

#include "core/types.hpp"

namespace nashnet::consensus {

/// One in-neighbour's values, and the weight of its arrow.
struct Source {
  double weight = 0;
  const double* values = nullptr;
};

/// result = own - size * sum(weight * (own - theirs)). Each entry sums its sources in order, so the
/// bits do not depend on how many entries are taken at once.
void mix(VectorView own, std::span<const Source> sources, double size, std::span<double> result);

}  // namespace nashnet::consensus
