#include "core/method/aggregate/controller.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/game/aggregative.hpp"
#include "core/verdict/constants.hpp"

namespace nashnet::aggregate {

std::optional<std::string> reason_to_reject(const MethodKind& kind, const Game& game) {
  if (auto reason = kind.MethodKind::reject_game(game)) return reason;
  if (!game.aggregative) return "plays only when it is named, or for a large game";
  if (has_private_player(game))
    return "cannot find the sums in a cost that is private or a function";
  for (PlayerIndex player = 0; player < game.costs.size() && !game.is_written_out; ++player) {
    const PlayerCost& cost = game.aggregative->players[player].cost;
    if (cost.constraints.empty() && !has_kinks(cost.program.value())) continue;
    if (auto reason = kind.MethodKind::reject_game(local_game(game, player))) return reason;
  }
  return std::nullopt;
}

PlayerConfig local_config(const Scenario& scenario, PlayerIndex player) {
  Game local = local_game(scenario.game, player);
  PlayerConfig config{.self = player,
                      .method = scenario.method,
                      .layout = std::move(local.layout),
                      .start = std::move(local.start),
                      .box = std::move(local.box),
                      .network = scenario.network};
  const Game& game = scenario.game;
  config.constraints = std::move(local.costs.front().constraints);
  if (!game.plants.empty()) config.plant = game.plants[player];
  config.aggregative = {game.layout.players(), game.aggregative.value().players[player].summands};
  return config;
}

TreeController::TreeController(const Scenario& scenario) : Controller(scenario) {
  if (!scenario.schedule.repeat_every) return;
  const Digraph* graph = &scenario.graph;
  Round since = 0;
  const auto leaves_time = [&](Round until) { return until - since > tree_of(*graph).pass_length; };
  for (const Swap& swap : scenario.schedule.swaps) {
    if (leaves_time(swap.round)) return;
    graph = &swap.graph;
    since = swap.round;
  }
  if (leaves_time(*scenario.schedule.repeat_every)) return;
  throw InputError(fmt::format(
      "topology.schedule: aggregate needs one graph to last for a pass, of about {} rounds; swap "
      "less often, or use another method",
      tree_of(*graph).pass_length + 1));
}

const SpanningTree& TreeController::tree_of(const Digraph& graph) const {
  return trees_.try_emplace(&graph, graph).first->second;
}

double TreeController::pass_time(const Digraph& graph) const {
  return static_cast<double>(std::max(tree_of(graph).pass_length, Round{1})) *
         (1 + 2 * staleness(scenario().network));
}

NamedVectors TreeController::parameters(const Digraph& graph, PlayerIndex player) const {
  const SpanningTree& tree = tree_of(graph);
  const std::vector<Neighbour>& neighbours = graph.in_neighbours(player);
  Vector children;
  for (std::size_t place = 0; place < neighbours.size(); ++place) {
    const PlayerIndex sender = neighbours[place].sender;
    if (sender != kLeader && tree.parents[sender] == player) {
      children.push_back(static_cast<double>(place));
    }
  }
  return {{kChildren, children}};
}

Expectations TreeController::expectations(const Digraph& graph, const Residuals& now) const {
  const auto sums = static_cast<double>(scenario().game.aggregative.value().sums.size());
  const double change = value_or(now.series, kTrialChange, kInfinity);
  const double cycle = static_cast<double>(scenario().schedule.repeat_every.value_or(0));
  return {.window = (30 + 2 * sums) * std::max(pass_time(graph), cycle),
          .may_blend_points = true,
          .is_at_rest = change <= scenario().stop.tolerance * now.scale,
          .remedy =
              "aggregate needs each player to have one response to the totals; make each cost "
              "strictly convex apart from the sums, or try another method"};
}

// A check costs as much as a pass, so a large game has fewer of them.
Round TreeController::check_interval() const {
  return static_cast<Round>(pass_time(scenario().graph)) * (scenario().game.is_written_out ? 1 : 3);
}

}  // namespace nashnet::aggregate
