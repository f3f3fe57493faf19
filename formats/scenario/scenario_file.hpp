#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/game/private_context.hpp"
#include "core/logger.hpp"
#include "core/scenario.hpp"
#include "formats/topology/topology.hpp"

namespace nashnet {

/// A scenario file and what the command line changes in it.
struct ScenarioSource {
  std::filesystem::path file;
  /// Stands for the file's content; `file` then only names it and anchors relative paths.
  std::optional<std::string> text;
  std::optional<std::filesystem::path> topology;
  std::optional<std::string> topology_text;  ///< Stands for the content of `topology`.
  std::vector<std::string> settings;         ///< KEY=VALUE, applied in order.
  /// Players whose costs the caller brings, so that the file need not and cannot give them.
  std::set<std::string> supplied;
};

struct LoadedScenario {
  Scenario scenario;
  std::vector<std::string> notices;
  /// Content by file name: "scenario.yaml" with every setting applied, and all that it reads.
  /// Written into one folder, they load as the same scenario, bit for bit.
  std::map<std::string, std::string> standalone_copy;
};

/// Reads, checks and compiles. Throws InputError for anything that could not be run.
/// `log` is told only of the phases.
LoadedScenario load_scenario(const ScenarioSource& source, Logger* log = nullptr);

/// The file of the first topology, and how to read it. Throws InputError.
TopologyOptions first_topology(const ScenarioSource& source);

/// Compiles a private player's cost file: its cost and constraints, and what they read.
PlayerCost load_private_cost(const std::filesystem::path& file, const PrivateContext& context);

}  // namespace nashnet
