#pragma once

#include <complex>

#include "core/numerics/linear_algebra.hpp"

namespace nashnet {

using Complex = std::complex<double>;

/// The outermost eigenvalues of `map`, as far as `max_products` products pin them down; all of
/// them if that is `size` or more. Empty if a product is not finite.
std::vector<Complex> outer_eigenvalues(std::size_t size, const LinearMap& map,
                                       std::size_t max_products);

struct EigenvalueRange {
  double smallest = 0;
  double largest = 0;
  bool settled = true;  ///< False if the true range may be wider.
};

/// Of the symmetric matrix that `multiply` applies, from about `max_products` products.
EigenvalueRange eigenvalue_range(std::size_t size, const LinearMap& multiply,
                                 std::size_t max_products);

/// Of the symmetric matrix that `multiply` applies; infinite if a product is not finite.
double largest_eigenvalue(std::size_t size, const LinearMap& multiply, std::size_t max_products);

}  // namespace nashnet
