#include "api/agent.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "formats/scenario/scenario_file.hpp"

namespace nashnet {

CostMaker cost_from_file(const std::filesystem::path& file) {
  if (!std::filesystem::exists(file)) {
    throw InputError(fmt::format("--cost: there is no file {}", file.string()));
  }
  return [file](const std::vector<std::string>& names, const Layout& layout, PlayerIndex self) {
    return make_cost(load_private_cost(file, names, layout, self), layout.block(self),
                     layout.dimension());
  };
}

void join_run(AgentOptions options, const KeyOptions& key, Logger& log) {
  if (options.parent) {
    // Its socket needs no key, as it lies in a folder that only its user can enter.
    options.min_timeout = kLocalCoordinatorTimeout;
  } else {
    options.security = key.load();
  }
  run_agent(options, log);
}

}  // namespace nashnet
