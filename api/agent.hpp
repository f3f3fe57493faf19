#pragma once

#include <filesystem>

#include "agent/agent.hpp"
#include "api/keys.hpp"

namespace nashnet {

/// A private player's cost from a YAML file. Throws InputError if there is no such file.
CostMaker cost_from_file(const std::filesystem::path& file);

/// Plays one player for a coordinator until its run ends; see `run_agent`.
void join_run(AgentOptions options, const KeyOptions& key, Logger& log);

}  // namespace nashnet
