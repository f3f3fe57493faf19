#pragma once

#include <string>

#include "core/logger.hpp"
#include "formats/scenario/scenario_file.hpp"

namespace nashnet {

/// What `nashnet check` prints.
std::string check(const ScenarioSource& source, bool as_json, Logger& log);

}  // namespace nashnet
