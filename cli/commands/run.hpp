#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "cli/commands/keys.hpp"
#include "cli/logging.hpp"
#include "formats/scenario/scenario_file.hpp"

// `run`, `coordinator` and `resume`, which differ only in where the agents and the state come from.
namespace nashnet {

struct RunArguments {
  std::optional<std::filesystem::path> out;
  std::string listen;  ///< Empty to start the agents here.
  KeyArguments key;
  std::optional<double> wait;
  std::string monitor;
  bool hold = false;
  bool as_json = false;
};

/// Each prints the result and returns the exit code.
int run(const ScenarioSource& source, const RunArguments& arguments, const LogOptions& log);
int resume(const std::filesystem::path& folder, const RunArguments& arguments,
           const LogOptions& log);

}  // namespace nashnet
