#pragma once

#include <cmath>
#include <cstdint>
#include <span>

#include "core/types.hpp"

namespace nashnet {

/// One summand of a weighted sum.
struct Term {
  std::uint32_t operand = 0;
  double coefficient = 1;

  bool operator==(const Term&) const = default;
};

/// The weighted sum, in order, where each operand is an index into `x`.
inline double dot(std::span<const Term> terms, VectorView x) {
  double sum = 0;
  for (const Term& term : terms) sum += term.coefficient * x[term.operand];
  return sum;
}

/// The sum of the summands' magnitudes.
inline double magnitude_dot(std::span<const Term> terms, VectorView x) {
  double sum = 0;
  for (const Term& term : terms) sum += std::abs(term.coefficient * x[term.operand]);
  return sum;
}

}  // namespace nashnet
