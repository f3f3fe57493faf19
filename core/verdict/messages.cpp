#include "core/verdict/messages.hpp"

#include <fmt/core.h>

namespace nashnet {
namespace {

const std::string& name_of(const Scenario& scenario, PlayerIndex player) {
  return scenario.graph.names()[player];
}

}  // namespace

std::vector<std::string> game_warnings(const Scenario& scenario, const GameConstants& constants) {
  const char* where = constants.is_exact ? "" : " at some sampled points";
  if (constants.not_strictly_convex) {
    return {fmt::format(
        "player {}'s cost is not strictly convex in its own decision{}, so there may be no "
        "equilibrium, or several",
        name_of(scenario, *constants.not_strictly_convex), where)};
  }
  if (constants.is_strongly_monotone()) return {};
  return {fmt::format(
      "the game is not strongly monotone{} (monotonicity {:.3g}), so convergence is not guaranteed",
      where, constants.monotonicity)};
}

std::string domain_message(const Scenario& scenario, PlayerIndex player, std::string_view remedy) {
  return fmt::format(
      "the decisions have crossed a pole of player {}'s cost, or left the region where it is "
      "defined; {}add bounds or a constraint under game.shared that keep them inside",
      name_of(scenario, player), remedy);
}

std::string convexity_message(const Scenario& scenario, PlayerIndex player) {
  return fmt::format(
      "player {}'s cost is not convex in its own decision: check its sign, or add bounds",
      name_of(scenario, player));
}

std::string growth_message(const Scenario& scenario, const Residuals& now, double best) {
  if (!now.undefined) {
    return fmt::format("the distance from an equilibrium grew from {:.3g} to {:.3g} by round {}",
                       best, now.distance(), now.round);
  }
  return fmt::format("player {}'s estimate or cost is not finite at round {}",
                     name_of(scenario, *now.undefined), now.round);
}

std::string stall_message(const Scenario& scenario, const Residuals& now, double best) {
  return fmt::format(
      "the run stopped improving at a distance of {:.3g} from an equilibrium (now residual {:.3g} "
      "and disagreement {:.3g}), against a tolerance of {:.3g}",
      best, now.residual, now.disagreement, scenario.stop.tolerance * now.scale);
}

}  // namespace nashnet
