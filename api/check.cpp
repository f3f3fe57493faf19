#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "api/coordinator.hpp"
#include "api/tools.hpp"
#include "core/game/coupling.hpp"
#include "core/game/operations.hpp"
#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"
#include "core/method/consensus/tuning.hpp"
#include "core/method/controller.hpp"
#include "core/verdict/constants.hpp"
#include "core/verdict/messages.hpp"
#include "report/released_fields.hpp"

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

/// What a game has beyond smooth costs and bounds, over all players.
struct Structure {
  std::size_t own_constraints = 0;
  std::size_t own_nonlinear = 0;
  std::size_t own_coupled = 0;
  std::size_t shared_constraints = 0;
  std::size_t shared_nonlinear = 0;
  std::size_t kinks = 0;
  std::size_t gradients = 0;  ///< Players that have one in place of a cost.

  explicit Structure(const Game& game) : shared_constraints(game.shared.size()) {
    for (const Constraint& row : game.shared) shared_nonlinear += row.is_linear() ? 0U : 1U;
    for (PlayerIndex player = 0; player < game.costs.size(); ++player) {
      const auto& [program, is_payoff, constraints] = game.costs[player];
      own_constraints += constraints.size();
      for (const Constraint& row : constraints) {
        own_nonlinear += row.is_linear() ? 0U : 1U;
        own_coupled += reads_others(row, game.layout.block(player)) ? 1U : 0U;
      }
      if (!program) continue;
      kinks +=
          static_cast<std::size_t>(std::ranges::count_if(program->code, is_kink, &Instruction::op));
      gradients += is_gradient(*program) ? 1U : 0U;
    }
  }
};

/// What depends on the costs is absent if some are private, since their owners are not running.
struct Findings {
  const Scenario& scenario;
  MethodKindPtr method;
  Vector xi;
  double lambda2 = 0;
  std::optional<GameConstants> constants;
  double alpha_bound = kNotANumber;
  NamedValues settings;
  std::optional<Round> expected_rounds;
  std::vector<Assumption> assumptions;
  std::vector<std::string> warnings;
};

void examine_costs(Findings& found, const Costs& costs) {
  const Scenario& scenario = found.scenario;
  const Game& game = scenario.game;
  found.constants = game_constants(game, costs);
  if (found.constants) {
    found.alpha_bound =
        consensus::alpha_bound(*found.constants, scenario.graph,
                               consensus::Options(scenario.method).balance, found.lambda2);
  }
  const std::unique_ptr<Controller> controller = found.method->make_controller(scenario, costs);
  const TuningResult tuning =
      controller->tune(scenario.graph, residuals_at(game, costs, game.start), {});
  found.settings = controller->settings();
  found.expected_rounds = tuning.expected_rounds;
  if (found.constants) found.warnings = game_warnings(scenario, *found.constants);
  found.warnings.insert(found.warnings.end(), tuning.warnings.begin(), tuning.warnings.end());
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

Findings examine(const Scenario& scenario, const Costs& costs) {
  Findings found{.scenario = scenario,
                 .method = method_kind(scenario.method.name),
                 .xi = left_null_vector(scenario.graph)};
  for (const auto& [key, value] : scenario.method.options) {
    if (const double* number = std::get_if<double>(&value)) found.settings[key] = *number;
  }
  found.lambda2 = lambda2(scenario.graph, found.xi);
  if (std::ranges::count(costs, nullptr) > 0) {
    found.warnings = {"some costs are private, so only a run can find the constants and the gains"};
  } else {
    examine_costs(found, costs);
  }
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
  Json document{{"method", found.method->name()},
                {"alpha", value_or(found.settings, released::kAlpha, kNotANumber)},
                {"step", value_or(found.settings, released::kStep, kNotANumber)},
                {"expected_rounds", or_null(found.expected_rounds)},
                {"lambda2", found.lambda2},
                {"monotonicity", constants.monotonicity},
                {"lipschitz", constants.lipschitz},
                {"extended_lipschitz", constants.extended_lipschitz},
                {"exact", constants.is_exact},
                {"alpha_bound", found.alpha_bound},
                {"warnings", found.warnings}};
  const Structure structure(found.scenario.game);
  document["structure"] = {{"own_constraints", structure.own_constraints},
                           {"own_nonlinear", structure.own_nonlinear},
                           {"own_reading_others", structure.own_coupled},
                           {"shared_constraints", structure.shared_constraints},
                           {"shared_nonlinear", structure.shared_nonlinear},
                           {"kinks", structure.kinks},
                           {"gradients", structure.gradients}};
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

std::string structure_section(const Game& game) {
  const Structure has(game);
  std::string text;
  if (has.own_constraints > 0) {
    text += line("own constraints",
                 fmt::format("{} rows: {} nonlinear, {} reading others' decisions",
                             has.own_constraints, has.own_nonlinear, has.own_coupled));
  }
  if (has.shared_constraints > 0) {
    text += line("shared constraints", fmt::format("{} rows: {} nonlinear", has.shared_constraints,
                                                   has.shared_nonlinear));
  }
  if (has.kinks > 0)
    text += line("kinks", fmt::format("{} in the costs, solved exactly", has.kinks));
  if (has.gradients > 0) {
    text += line("gradients", fmt::format("{} of {} players have one in place of a cost",
                                          has.gradients, game.costs.size()));
  }
  if (has_coupled_constraints(game) || has_coupled_kinks(game)) {
    text +=
        line("equilibria", "there may be many: constraints or kinks move with others' decisions");
  }
  return text.empty() ? text
                      : "\nConstraints and kinks (the constants below leave them out)\n" + text;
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
  const MethodOptions& method = found.scenario.method;
  std::string gains;
  for (const OptionSpec& option : found.method->options()) {
    if (!option.takes_number) continue;
    const std::string rule = method.number(option.key)
                                 ? "as given"
                                 : method.word(option.key).value_or(option.default_word());
    const auto value = found.settings.find(option.key);
    gains +=
        line(option.key,
             value == found.settings.end() ? rule : fmt::format("{:g} ({})", value->second, rule));
  }
  const std::string text = "\nMethod\n" + line("name", method.name);
  if (gains.empty()) return text + line("gains", "none to choose");
  return text + gains +
         line("rounds to expect",
              found.expected_rounds ? fmt::format("about {}", *found.expected_rounds) : "unknown");
}

}  // namespace

std::string check(ScenarioSource source, bool as_json, Logger& log,
                  const std::map<std::string, CostMaker>& costs) {
  for (const auto& [player, cost] : costs) source.supplied.insert(player);
  const LoadedScenario loaded = load_scenario(source, &log);
  for (const std::string& notice : loaded.notices) log.info("{}", notice);
  const Phase examining(&log, "examining the game and the graph");
  const Findings found = examine(loaded.scenario, costs_of(loaded.scenario, costs));
  for (const std::string& warning : found.warnings) log.warn("{}", warning);
  if (as_json) return as_json_text(found);
  return players_section(found) + structure_section(loaded.scenario.game) + game_section(found) +
         assumptions_section(found) + method_section(found);
}

}  // namespace nashnet
