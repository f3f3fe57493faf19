#pragma once

#include <string>

#include "cli/scenario/scenario_file.hpp"

namespace nashnet {

/// What `nashnet check` prints.
std::string check(const ScenarioSource& source, bool as_json);

}  // namespace nashnet
