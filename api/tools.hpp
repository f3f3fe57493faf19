#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

#include "agent/agent.hpp"
#include "core/logger.hpp"
#include "formats/scenario/scenario_file.hpp"
#include "formats/topology/topology.hpp"

// What can be done with a scenario or a topology without running it.
namespace nashnet {

/// What `nashnet check` prints. `costs` are as in RunOptions.
std::string check(ScenarioSource source, bool as_json, Logger& log,
                  const std::map<std::string, CostMaker>& costs = {});

struct GraphRecipe {
  std::string kind;
  std::size_t nodes = 0;
  std::uint64_t seed = 1;
};

/// Each returns what the command prints. `to` is "dot" or "edges".
std::string graph_info(const TopologyOptions& source, bool as_json, Logger& log);
std::string graph_make(const GraphRecipe& recipe, const std::string& to);
std::string graph_convert(const TopologyOptions& source, const std::string& to, Logger& log);

/// Writes a commented scenario and topology, or else the files of `example`. It overwrites nothing,
/// and says what to do next.
std::string init(const std::filesystem::path& folder, const std::string& example = {});

/// Copies a scenario and all that it reads into the new folder `out`, and returns how many players
/// it has, for a script to start as many agents.
std::string pack(const ScenarioSource& source, const std::filesystem::path& out, Logger& log);

}  // namespace nashnet
