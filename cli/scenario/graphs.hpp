#pragma once

#include "cli/scenario/inputs.hpp"
#include "core/scenario.hpp"

namespace nashnet {

/// Reads the `topology` section into the scenario's graph and schedule. Throws InputError.
void read_graphs(const Field& section, Inputs& inputs, Scenario& scenario);

}  // namespace nashnet
