#include "api/agent.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "formats/scenario/scenario_file.hpp"

namespace nashnet {

CostMaker cost_from_file(const std::filesystem::path& file) {
  if (!std::filesystem::exists(file)) {
    throw InputError(fmt::format("--cost: there is no file {}", file.string()));
  }
  return [file](const PrivateContext& context) {
    PlayerCost read = load_private_cost(file, context);
    auto cost =
        make_cost(*read.program, context.layout.block(context.self), context.layout.dimension());
    cost->set_constraints(std::move(read.constraints));
    return cost;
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
