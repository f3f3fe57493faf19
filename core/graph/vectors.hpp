#pragma once

#include <numeric>

#include "core/types.hpp"

/// The little dense algebra that the graph solvers share. Sums run in order, for the same bits.
namespace nashnet::vectors {

inline double sum(const Vector& a) { return std::accumulate(a.begin(), a.end(), 0.0); }

inline double dot(const Vector& a, const Vector& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline void add_multiple(Vector& total, double factor, const Vector& term) {
  for (std::size_t k = 0; k < total.size(); ++k) total[k] += factor * term[k];
}

inline void divide(Vector& a, double divisor) {
  for (double& entry : a) entry /= divisor;
}

inline void remove_mean(Vector& a) {
  const double mean = sum(a) / static_cast<double>(a.size());
  for (double& entry : a) entry -= mean;
}

}  // namespace nashnet::vectors
