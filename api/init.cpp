#include <fmt/core.h>

#include <string_view>

#include "api/tools.hpp"
#include "core/error.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

constexpr std::string_view kScenario =
    R"(# Four farms sell at one market, where the price falls as their total grows.
# Replace the game with your own, then try: nashnet check scenario.yaml
topology: network.dot       # who hears whom; also an edge list, a matrix, GraphML, ...

game:
  parameters:
    top_price: 100
    unit_cost: {east: 10, north: 12, south: 15, west: 19}   # or a list, or {file: costs.csv}

  # x[i] is the player's own decision and sum(x) everyone's. Write `cost` to minimise instead.
  payoff: (top_price - sum(x))*x[i] - unit_cost[i]*x[i]
  lower: 0                  # bounds on a player's own decision
  # upper: 50
  # start: 1
  # size: 2                 # a decision of two coordinates, x[i][1] and x[i][2]
  # players:                # what differs for single players
  #   east: {upper: 15}
  # shared:                 # linear limits on everyone together
  #   - sum(x) <= 60

# The rest is optional. These are the defaults.
# method:
#   name: consensus         # or flood, which needs far fewer rounds and meets `shared`
#   alpha: auto
#   step: auto
# stop:
#   tolerance: 1e-9
#   max_rounds: 1000000
# runtime:
#   engine: processes       # or inline: all players in one process
)";

constexpr std::string_view kNetwork =
    R"(// "a -> b" means that b hears a. Every player must reach every other along the arrows.
digraph {
  north -> east -> south -> west -> north
  north -> south [weight=0.5]
}
)";

/// `path` as one word of a shell command.
std::string shell_word(const std::string& path) {
  if (path.find_first_of(" \t\n!\"#$&'()*;<>?[\\]`{|}~") == std::string::npos) return path;
  std::string word = "'";
  for (const char letter : path) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + "'";
}

}  // namespace

std::string init(const std::filesystem::path& folder) {
  const std::filesystem::path scenario = (folder / "scenario.yaml").lexically_normal();
  const std::filesystem::path network = (folder / "network.dot").lexically_normal();
  std::error_code error;
  for (const std::filesystem::path& file : {scenario, network}) {
    if (!exists(symlink_status(file, error))) continue;
    throw InputError(fmt::format(
        "{} is already there; name a new folder, as in: nashnet init my-game", file.string()));
  }
  create_directories(folder / ".", error);
  if (error) {
    throw InputError(
        fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
  }
  write_atomically(network, kNetwork);
  write_atomically(scenario, kScenario);
  return fmt::format("Wrote {} and {}. Edit them, or run them as they are:\n\n  nashnet run {}\n",
                     scenario.string(), network.string(), shell_word(scenario.string()));
}

}  // namespace nashnet
