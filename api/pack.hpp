#pragma once

#include <filesystem>
#include <string>

#include "core/logger.hpp"
#include "formats/scenario/scenario_file.hpp"

namespace nashnet {

/// Copies a scenario and all that it reads into the new folder `out`, and returns how many players
/// it has, for a script to start as many agents.
std::string pack(const ScenarioSource& source, const std::filesystem::path& out, Logger& log);

}  // namespace nashnet
