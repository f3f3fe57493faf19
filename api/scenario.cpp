#include <cmath>
#include <map>
#include <nashnet/nashnet.hpp>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <thread>
#include <utility>

#include "api/gradient_cost.hpp"
#include "coordinator/inline_team.hpp"
#include "coordinator/session.hpp"
#include "core/error.hpp"
#include "formats/scenario/scenario_file.hpp"
#include "proto/clock.hpp"

namespace nashnet::api {
namespace {

/// Node-link JSON, so that arrows meet the same rules as those of any file.
std::string as_topology(const std::vector<Arrow>& arrows) {
  nlohmann::json graph{
      {"directed", true}, {"nodes", nlohmann::json::array()}, {"links", nlohmann::json::array()}};
  std::set<std::string> names;
  for (const auto& [sender, listener, weight] : arrows) {
    if (!std::isfinite(weight)) {
      throw std::invalid_argument("the weight of " + sender + " -> " + listener + " is not finite");
    }
    graph["links"].push_back({{"source", sender}, {"target", listener}, {"weight", weight}});
    names.insert({sender, listener});
  }
  for (const std::string& name : names) graph["nodes"].push_back({{"id", name}});
  return graph.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

struct WarningList final : Observer {
  void on_warning(const std::string& warning) override { warnings.push_back(warning); }

  std::vector<std::string> warnings;
};

Status published(nashnet::Status status) {
  switch (status) {
    case nashnet::Status::kConverged:
      return Status::kConverged;
    case nashnet::Status::kCompleted:
      return Status::kCompleted;
    case nashnet::Status::kDiverged:
      return Status::kDiverged;
    case nashnet::Status::kStalled:
      return Status::kStalled;
    case nashnet::Status::kMaxRounds:
      return Status::kMaxRounds;
    default:
      return Status::kFailed;
  }
}

Summary published(const nashnet::Summary& from, std::vector<std::string> warnings) {
  const auto if_known = [](double value) {
    return std::isnan(value) ? std::nullopt : std::optional(value);
  };
  Summary summary{.status = published(from.status),
                  .message = from.message,
                  .warnings = std::move(warnings),
                  .rounds = from.rounds,
                  .alpha = from.alpha,
                  .step = from.step,
                  .residual = from.residual,
                  .disagreement = from.disagreement,
                  .multipliers = from.multipliers,
                  .error_estimate = from.error_estimate,
                  .unchecked = from.unchecked};
  for (const PlayerResult& player : from.players) {
    summary.players.push_back(
        {player.name, player.decision, if_known(player.cost), if_known(player.xi)});
  }
  return summary;
}

Costs costs_of(const nashnet::Scenario& scenario,
               const std::map<std::string, Gradient>& gradients) {
  Costs costs = compile_costs(scenario.game);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (costs[player]) continue;
    const std::string& name = scenario.graph.names()[player];
    if (!gradients.contains(name)) {
      throw InputError("player " + name + " is private; give its gradient by with_gradient");
    }
    costs[player] =
        std::make_shared<GradientCost>(gradients.at(name), scenario.game.layout.block(player));
  }
  return costs;
}

}  // namespace

struct Scenario::Recipe {
  ScenarioSource source;
  std::map<std::string, Gradient> gradients;
};

Scenario::Scenario(Recipe recipe) : recipe_(std::make_shared<const Recipe>(std::move(recipe))) {}

Scenario Scenario::load(const std::filesystem::path& file) { return Scenario({{.file = file}}); }

Scenario Scenario::build(const std::vector<Arrow>& arrows) {
  return Scenario({{.file = "the scenario",
                    .text = "game: {}",
                    .topology = "the arrows",
                    .topology_text = as_topology(arrows)}});
}

Scenario Scenario::with(const std::string& key, const std::string& value) const {
  Recipe recipe = *recipe_;
  recipe.source.settings.push_back(key + '=' + value);
  return Scenario(std::move(recipe));
}

Scenario Scenario::with_gradient(const std::string& player, Gradient gradient) const {
  if (!gradient) throw std::invalid_argument("the gradient of player " + player + " is empty");
  Recipe recipe = *recipe_;
  recipe.source.supplied.insert(player);
  recipe.gradients[player] = std::move(gradient);
  return Scenario(std::move(recipe));
}

Summary Scenario::run() const try {
  LoadedScenario loaded = load_scenario(recipe_->source);
  const Costs costs = costs_of(loaded.scenario, recipe_->gradients);
  WarningList list;
  list.warnings = std::move(loaded.notices);
  InlineTeam team(loaded.scenario, costs);
  Session session(loaded.scenario, costs, team, {.observers = {&list}});
  for (const Stopwatch stopwatch; !session.has_ended();) {
    // Only runtime.pace makes it wait.
    if (!session.advance(stopwatch.elapsed())) std::this_thread::sleep_for(Seconds{0.001});
  }
  return published(session.summary(), std::move(list.warnings));
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

}  // namespace nashnet::api
