#include <nashnet/nashnet.hpp>
#include <stdexcept>

#include "agent/agent.hpp"
#include "api/gradient_cost.hpp"
#include "core/error.hpp"

namespace nashnet::api {

void join(const JoinOptions& options, Gradient gradient) try {
  if (!gradient || options.player.empty()) throw InputError("join needs a player and its gradient");
  AgentOptions agent{.coordinator = options.coordinator,
                     .player = options.player,
                     .bind = options.bind,
                     .advertise = options.advertise,
                     .wait = options.wait};
  agent.private_cost = [&gradient](const std::vector<std::string>& /*names*/, const Layout& layout,
                                   PlayerIndex self) {
    return std::make_shared<GradientCost>(gradient, layout.block(self));
  };
  if (!options.key_file.empty()) agent.security.key = read_key(options.key_file);
  run_agent(agent);
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

}  // namespace nashnet::api
