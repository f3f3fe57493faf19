#pragma once

#include <nanobind/nanobind.h>

namespace nashnet::python {

/// Adds `Player`, and the functions that register methods and plug-ins.
void bind_methods(nanobind::module_& module);

}  // namespace nashnet::python
