#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/types.hpp"

// Players that repeat one computation must get the same bits, so this arithmetic is spelt out and
// not left to a library that picks its order of summation by processor.
namespace nashnet {

/// Four running sums in a fixed order, which is also what lets the loop be vectorised.
inline double dot(VectorView a, VectorView b) {
  std::array<double, 4> sums{};
  std::size_t k = 0;
  for (; k + sums.size() <= a.size(); k += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[k + lane] * b[k + lane];
  }
  for (; k < a.size(); ++k) sums[0] += a[k] * b[k];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline double norm(VectorView a) { return std::sqrt(dot(a, a)); }

inline double sum_of(VectorView a) { return std::accumulate(a.begin(), a.end(), 0.0); }

inline void add_scaled(Vector& sum, double factor, VectorView a) {
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += factor * a[k];
}

inline void divide(Vector& a, double divisor) {
  for (double& entry : a) entry /= divisor;
}

inline void remove_mean(Vector& a) {
  const double mean = sum_of(a) / static_cast<double>(a.size());
  for (double& entry : a) entry -= mean;
}

inline Vector difference(Vector a, VectorView b) {
  add_scaled(a, -1, b);
  return a;
}

inline double distance_between(const Vector& a, const Vector& b) { return norm(difference(a, b)); }

inline bool all_finite(VectorView a) {
  return std::ranges::all_of(a, [](double entry) { return std::isfinite(entry); });
}

/// The largest magnitude among the finite entries; 0 if there is none.
inline double largest_magnitude(VectorView a) {
  double largest = 0;
  for (const double entry : a) {
    if (std::isfinite(entry)) largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

}  // namespace nashnet
