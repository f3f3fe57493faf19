#pragma once

#include <algorithm>
#include <cmath>

#include "core/types.hpp"

namespace nashnet {

/// The size against which each coordinate's error counts: its own, or a floor if that is more. The
/// floor is the largest coordinate of `x` or `start`, but at most 1; and 1 if they are all zero.
inline Vector coordinate_scales(VectorView start, VectorView x) {
  double largest = 0;
  for (const VectorView point : {start, x}) {
    for (const double entry : point) largest = std::max(largest, std::abs(entry));
  }
  const double floor = largest > 0 ? std::min(largest, 1.0) : 1;
  Vector scales;
  for (const double entry : x) scales.push_back(std::max(std::abs(entry), floor));
  return scales;
}

/// The largest entry of `values` in relation to its scale; infinite if one is NaN.
inline double scaled_norm(VectorView values, VectorView scales) {
  double largest = 0;
  for (std::size_t k = 0; k < scales.size(); ++k) {
    largest =
        std::isnan(values[k]) ? kInfinity : std::max(largest, std::abs(values[k]) / scales[k]);
  }
  return largest;
}

}  // namespace nashnet
