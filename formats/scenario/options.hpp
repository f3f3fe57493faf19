#pragma once

#include <string>
#include <vector>

#include "core/scenario.hpp"
#include "formats/scenario/inputs.hpp"

// Readers of the sections of a scenario that hold plain options. Each throws InputError.

namespace nashnet {

/// Also refuses a method that cannot play the scenario's game on its graphs.
MethodOptions read_method(const Field& section, const Scenario& scenario,
                          std::vector<std::string>& notices);
StopOptions read_stop(const Field& section);
RuntimeOptions read_runtime(const Field& section);
NetworkOptions read_network(const Field& section, const std::vector<std::string>& names,
                            Inputs& inputs);

Round read_rounds(const Field& field, Round least = 1);

}  // namespace nashnet
