#include "cli/commands/pack.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "coordinator/files.hpp"
#include "core/error.hpp"

namespace nashnet {

std::string pack(const ScenarioSource& source, const std::filesystem::path& out) {
  const LoadedScenario loaded = load_scenario(source);
  for (const std::string& notice : loaded.notices) spdlog::warn(notice);
  std::error_code error;
  std::filesystem::create_directories(out, error);
  if (error || !std::filesystem::is_empty(out)) {
    throw InputError(fmt::format("--out: {} must be a new or empty folder", out.string()));
  }
  for (const auto& [name, content] : loaded.standalone_copy) write_atomically(out / name, content);
  return std::to_string(loaded.scenario.graph.size());
}

}  // namespace nashnet
