#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string_view>

#include "api/examples.hpp"
#include "api/tools.hpp"
#include "core/error.hpp"
#include "core/spelling.hpp"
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
  # constraints:              # limits on a player's own decision
  #   - unit_cost[i]*x[i] <= 200
  # shared:                 # limits on everyone together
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

std::vector<ExampleFile> files_of(const std::string& example) {
  if (example.empty()) return {{"", "scenario.yaml", kScenario}, {"", "network.dot", kNetwork}};
  std::vector<ExampleFile> files;
  std::vector<std::string> names;
  for (const ExampleFile& file : example_files()) {
    if (file.example == example) files.push_back(file);
    if (names.empty() || names.back() != file.example) names.emplace_back(file.example);
  }
  if (!files.empty()) return files;
  throw InputError(fmt::format("--example: there is no '{}'; the nearest is '{}' (of {})", example,
                               nearest_word(example, names), fmt::join(names, ", ")));
}

/// Otherwise the example needs an agent or a program of its own.
bool runs_alone(const std::vector<ExampleFile>& files) {
  return std::ranges::any_of(files, [](const ExampleFile& file) {
    return file.name == "scenario.yaml" &&
           file.text.find("private: true") == std::string_view::npos;
  });
}

}  // namespace

std::string init(const std::filesystem::path& folder, const std::string& example) {
  const std::vector<ExampleFile> files = files_of(example);
  std::vector<std::string> paths;
  std::error_code error;
  for (const ExampleFile& file : files) {
    const std::filesystem::path path = (folder / file.name).lexically_normal();
    if (exists(symlink_status(path, error))) {
      throw InputError(fmt::format(
          "{} is already there; name a new folder, as in: nashnet init my-game", path.string()));
    }
    paths.push_back(path.string());
  }
  create_directories(folder / ".", error);
  if (error) {
    throw InputError(
        fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
  }
  for (std::size_t k = 0; k < files.size(); ++k) write_atomically(paths[k], files[k].text);
  const std::string wrote =
      fmt::format("Wrote {}.", fmt::join(paths, paths.size() == 2 ? " and " : ", "));
  if (!runs_alone(files)) return wrote + " The comments at the top say how to run the example.\n";
  return fmt::format("{} Edit them, or run them as they are:\n\n  nashnet run {}\n", wrote,
                     shell_word((folder / "scenario.yaml").lexically_normal().string()));
}

}  // namespace nashnet
