#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "core/types.hpp"

namespace nashnet::python {

namespace nb = nanobind;

using InputArray = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

inline VectorView view_of(const InputArray& array) { return {array.data(), array.size()}; }

inline Vector to_vector(nb::handle object) {
  const auto array = nb::cast<InputArray>(object);
  return {array.data(), array.data() + array.size()};
}

/// A copy, which Python may keep and change.
inline nb::object to_numpy(VectorView values) {
  // An empty span has no address, which NumPy requires.
  static constexpr double kNothing = 0;
  auto* data = const_cast<double*>(values.empty() ? &kNothing : values.data());
  return nb::ndarray<nb::numpy, double, nb::ndim<1>>(data, {values.size()})
      .cast(nb::rv_policy::copy);
}

}  // namespace nashnet::python
