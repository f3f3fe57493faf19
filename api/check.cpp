#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "api/tools.hpp"
#include "coordinator/known_costs.hpp"
#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"
#include "core/method/consensus/pilot.hpp"
#include "core/verdict/constants.hpp"

namespace nashnet {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t kPlayersShown = 20;

struct Assumption {
  std::string_view key;
  std::string_view text;
  std::optional<bool> holds;  ///< Absent if it is not known.
  bool is_sampled = false;
};

/// What depends on the costs is absent if some are private, since their owners are not running.
struct Findings {
  const Scenario& scenario;
  const MethodKind& method;
  Vector xi;
  double lambda2 = 0;
  std::optional<GameConstants> constants;
  double alpha_bound = kNotANumber;
  std::optional<double> alpha;
  std::optional<double> step;
  std::optional<Round> expected_rounds;
  std::vector<Assumption> assumptions;
  std::vector<std::string> warnings;
};

void examine_costs(Findings& found) {
  const Scenario& scenario = found.scenario;
  const Game& game = scenario.game;
  const Costs costs = compile_costs(game);
  found.constants = game_constants(game, costs);
  if (found.constants) {
    found.alpha_bound = alpha_bound(*found.constants, scenario.graph, scenario.method.balance);
  }
  GainChoice choice =
      Pilot(scenario, costs).choose(scenario.graph, residuals_at(game, costs, game.start));
  found.alpha = choice.gains.alpha;
  found.step = choice.gains.step;
  found.expected_rounds = choice.expected_rounds;
  found.warnings = std::move(choice.warnings);
}

std::vector<Assumption> assumptions(const Findings& found) {
  std::vector<Assumption> all{{"convex", "each cost is strictly convex in its owner's decision"},
                              {"monotone", "the pseudogradient is strongly monotone and Lipschitz"},
                              {"extended_lipschitz", "the extended pseudogradient is Lipschitz"}};
  if (const auto& constants = found.constants) {
    all[0].holds = !constants->not_strictly_convex;
    all[1].holds = constants->is_strongly_monotone() && std::isfinite(constants->lipschitz);
    all[2].holds = std::isfinite(constants->extended_lipschitz);
    for (Assumption& each : all) each.is_sampled = !constants->is_exact;
  }
  const Digraph& graph = found.scenario.graph;
  all.push_back(
      {"strongly_connected", "the graph is strongly connected", is_strongly_connected(graph)});
  all.push_back({"balanced", "the graph is weight-balanced (only `balance: none` needs this)",
                 is_balanced(graph)});
  return all;
}

Findings examine(const Scenario& scenario) {
  Findings found{.scenario = scenario,
                 .method = method_kind(scenario.method.name),
                 .xi = left_null_vector(scenario.graph),
                 .alpha = scenario.method.alpha,
                 .step = scenario.method.step};
  found.lambda2 = lambda2(scenario.graph, found.xi);
  if (has_private_player(scenario.game)) {
    found.warnings = {"some costs are private, so only a run can find the constants and the gains"};
  } else {
    examine_costs(found);
  }
  if (!found.method.uses_alpha) found.alpha.reset();
  if (!found.method.uses_step) found.step.reset();
  found.assumptions = assumptions(found);
  return found;
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

/// A number that is not finite is written as null.
std::string as_json_text(const Findings& found) {
  const GameConstants constants = found.constants.value_or(
      GameConstants{.lipschitz = kInfinity, .extended_lipschitz = kInfinity});
  Json document{
      {"method", found.method.name},      {"alpha", or_null(found.alpha)},
      {"step", or_null(found.step)},      {"expected_rounds", or_null(found.expected_rounds)},
      {"lambda2", found.lambda2},         {"monotonicity", constants.monotonicity},
      {"lipschitz", constants.lipschitz}, {"extended_lipschitz", constants.extended_lipschitz},
      {"exact", constants.is_exact},      {"alpha_bound", found.alpha_bound},
      {"warnings", found.warnings}};
  for (const Assumption& each : found.assumptions) {
    document["assumptions"][std::string(each.key)] = or_null(each.holds);
  }
  for (PlayerIndex player = 0; player < found.xi.size(); ++player) {
    document["players"].push_back({{"number", player + 1},
                                   {"name", found.scenario.graph.names()[player]},
                                   {"size", found.scenario.game.layout.block(player).size},
                                   {"xi", found.xi[player]}});
  }
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string line(std::string_view label, std::string_view value) {
  return fmt::format("  {:<20}{}\n", label, value);
}

std::string players_section(const Findings& found) {
  const Digraph& graph = found.scenario.graph;
  const std::size_t shown = std::min(graph.size(), kPlayersShown);
  std::size_t width = 4;
  for (PlayerIndex player = 0; player < shown; ++player) {
    width = std::max(width, graph.names()[player].size());
  }
  std::string text = fmt::format("Players\n{:>4}  {:<{}}  size  hears  xi\n", "i", "name", width);
  for (PlayerIndex player = 0; player < shown; ++player) {
    text += fmt::format("{:>4}  {:<{}}  {:>4}  {:>5}  {:.6g}\n", player + 1, graph.names()[player],
                        width, found.scenario.game.layout.block(player).size,
                        graph.in_neighbours(player).size(), found.xi[player]);
  }
  if (shown < graph.size()) {
    text += fmt::format("      and {} more; --json lists them all\n", graph.size() - shown);
  }
  return text + "\nGraph\n" + line("arrows", std::to_string(graph.arrows().size())) +
         line("diameter", std::to_string(diameter(graph))) +
         line("lambda2", fmt::format("{:.6g}", found.lambda2));
}

std::string game_section(const Findings& found) {
  if (!found.constants) return "\nGame (its constants are not known)\n";
  const GameConstants& constants = *found.constants;
  const std::string source =
      constants.is_exact
          ? "exact"
          : fmt::format("sampled at {} point{} around the start; it may be worse elsewhere",
                        constants.samples, constants.samples == 1 ? "" : "s");
  return fmt::format("\nGame ({})\n", source) +
         line("monotonicity", fmt::format("{:.6g}", constants.monotonicity)) +
         line("Lipschitz", fmt::format("{:.6g}", constants.lipschitz)) +
         line("extended Lipschitz", fmt::format("{:.6g}", constants.extended_lipschitz)) +
         line("theorem's bound", std::isfinite(found.alpha_bound)
                                     ? fmt::format("alpha > {:.6g}", found.alpha_bound)
                                     : "none");
}

std::string assumptions_section(const Findings& found) {
  std::string text = "\nThe paper's assumptions\n";
  for (const Assumption& each : found.assumptions) {
    const char* answer = !each.holds ? "unknown" : (*each.holds ? "yes" : "no");
    text += line(fmt::format("{}{}", answer, each.is_sampled ? " (sampled)" : ""), each.text);
  }
  return text;
}

std::string method_section(const Findings& found) {
  const MethodOptions& options = found.scenario.method;
  const auto gain = [](std::optional<double> value, bool is_given, std::string_view rule) {
    if (!value) return std::string(rule);
    return fmt::format("{:g} ({})", *value, is_given ? "as given" : rule);
  };
  std::string text = "\nMethod\n" + line("name", options.name);
  if (found.method.uses_alpha) {
    text += line("alpha", gain(found.alpha, options.alpha.has_value(),
                               options.alpha_from_theorem ? "theorem" : "auto"));
  }
  if (!found.method.uses_step) return text + line("gains", "none to choose");
  return text + line("step", gain(found.step, options.step.has_value(), "auto")) +
         line("rounds to expect",
              found.expected_rounds ? fmt::format("about {}", *found.expected_rounds) : "unknown");
}

}  // namespace

std::string check(const ScenarioSource& source, bool as_json, Logger& log) {
  const LoadedScenario loaded = load_scenario(source);
  for (const std::string& notice : loaded.notices) log.info("{}", notice);
  const Findings found = examine(loaded.scenario);
  for (const std::string& warning : found.warnings) log.warn("{}", warning);
  if (as_json) return as_json_text(found);
  return players_section(found) + game_section(found) + assumptions_section(found) +
         method_section(found);
}

}  // namespace nashnet
