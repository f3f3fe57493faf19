#include <fmt/core.h>

#include "api/tools.hpp"
#include "core/error.hpp"
#include "transport/files.hpp"

namespace nashnet {

std::string pack(const ScenarioSource& source, const std::filesystem::path& out, Logger& log) {
  const LoadedScenario loaded = load_scenario(source, &log);
  for (const std::string& notice : loaded.notices) log.warn("{}", notice);
  std::error_code error;
  std::filesystem::create_directories(out, error);
  if (error || !std::filesystem::is_empty(out)) {
    throw InputError(fmt::format("--out: {} must be a new or empty folder", out.string()));
  }
  write_files(out, loaded.standalone_copy);
  return std::to_string(loaded.scenario.graph.size());
}

}  // namespace nashnet
