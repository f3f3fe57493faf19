#include "cli/commands/inject.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "coordinator/injection.hpp"
#include "core/error.hpp"

namespace nashnet {

std::string inject(const TopologyOptions& source, const InjectionTarget& target) {
  if (target.run.empty() == target.coordinator.empty()) {
    throw InputError("say which run to change, with either --run DIR or --coordinator HOST:PORT");
  }
  const Topology topology = read_topology(source);
  for (const std::string& notice : topology.notices) spdlog::warn(notice);
  require_strongly_connected(topology.graph, source.file);
  try {
    const Round round = target.run.empty() ? inject_by_socket(topology.graph, target.coordinator,
                                                              target.key.load().key)
                                           : inject_by_folder(topology.graph, target.run);
    return fmt::format("The players use {} from round {}.", source.file.string(), round);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} was not injected: {}", source.file.string(), error.what()));
  }
}

}  // namespace nashnet
