#include <nashnet/nashnet.hpp>
#include <stdexcept>

#include <utility>
#include "api/agent.hpp"
#include "api/gradient_cost.hpp"
#include "core/error.hpp"

namespace nashnet::api {

void join(const JoinOptions& options, Gradient gradient) try {
  if (!gradient || options.player.empty()) throw InputError("join needs a player and its gradient");
  Logger silent;
  join_run({.coordinator = options.coordinator,
            .player = options.player,
            .private_cost = cost_from_gradient(std::move(gradient)),
            .bind = options.bind,
            .advertise = options.advertise,
            .wait = options.wait},
           {.file = options.key_file}, silent);
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

}  // namespace nashnet::api
