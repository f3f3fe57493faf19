#pragma once

#include "core/scenario.hpp"
#include "formats/scenario/inputs.hpp"
#include "formats/topology/topology.hpp"

namespace nashnet {

/// Reads the `topology` section into the scenario's graph and schedule. Throws InputError.
void read_graphs(const Field& section, Inputs& inputs, Scenario& scenario);

/// How `section` says to read the first topology.
TopologyOptions read_topology_options(const Field& section, const Inputs& inputs);

}  // namespace nashnet
