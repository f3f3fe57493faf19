#pragma once

#include "core/scenario.hpp"
#include "formats/scenario/inputs.hpp"

namespace nashnet {

/// Reads the `topology` section into the scenario's graph and schedule. Throws InputError.
void read_graphs(const Field& section, Inputs& inputs, Scenario& scenario);

}  // namespace nashnet
