#include "core/verdict/verification.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/game/coupling.hpp"
#include "core/numerics/linear_algebra.hpp"
#include "core/verdict/messages.hpp"

namespace nashnet {
namespace {

using Failure = ErrorEstimate::Failure;
using Result = Verification::Result;

/// The estimate is to first order, so it must be this far inside the promise.
constexpr double kSafetyFactor = 2;
constexpr std::size_t kMostNamed = 5;

/// "player 1", "players 1, 2 and 3", or "players 1, 2, 3, 4, 5 and 20 more".
std::string list_players(const Scenario& scenario, const std::vector<PlayerIndex>& players) {
  std::string text = players.size() == 1 ? "player " : "players ";
  const std::size_t named = std::min(players.size(), kMostNamed);
  for (std::size_t k = 0; k < named; ++k) {
    if (k > 0) text += k + 1 == players.size() ? " and " : ", ";
    text += scenario.graph.names()[players[k]];
  }
  return named < players.size() ? fmt::format("{} and {} more", text, players.size() - named)
                                : text;
}

/// "players 1 and 2 are almost indifferent along the move (1, -1)".
std::string describe_direction(const Scenario& scenario, const Residuals& at,
                               VectorView direction) {
  const Vector scales = coordinate_scales(scenario.game.start, at.decisions);
  const double length = direction.empty() ? 0 : scaled_norm(direction, scales);
  if (!std::isnormal(length)) return "the players are almost indifferent between many points";
  std::vector<PlayerIndex> players;
  Vector moves;
  for (PlayerIndex player = 0; player < scenario.graph.size(); ++player) {
    const Block own = scenario.game.layout.block(player);
    if (scaled_norm(own.of(direction), own.of(scales)) < length / 10) continue;
    players.push_back(player);
    moves.insert(moves.end(), own.of(direction).begin(), own.of(direction).end());
  }
  std::string entries;
  for (std::size_t k = 0; k < std::min(moves.size(), kMostNamed); ++k) {
    entries += fmt::format("{}{:.2g}", k == 0 ? "" : ", ", moves[k] / largest_magnitude(moves));
  }
  return fmt::format("{} {} almost indifferent along the move ({}{})",
                     list_players(scenario, players), players.size() == 1 ? "is" : "are", entries,
                     moves.size() > kMostNamed ? ", ..." : "");
}

std::string explain(const Scenario& scenario, const Residuals& at, const ErrorEstimate& estimate) {
  const std::string indifference = describe_direction(scenario, at, estimate.direction);
  switch (estimate.failure) {
    case Failure::kNoSolution:
      return fmt::format(
          "no equilibrium is near: {}, yet keep gaining from it; add bounds, or see whether "
          "`nashnet check` finds the game strongly monotone",
          indifference);
    case Failure::kIndistinct:
      return fmt::format(
          "{}, and double precision cannot tell whether they gain from it; add bounds, or state a "
          "steep penalty as a constraint under game.shared",
          indifference);
    case Failure::kNotContracting:
      return "the costs flatten out without reaching a minimum; add bounds";
    case Failure::kUndefined:
      return "the slopes lead to where a cost is undefined; add bounds that keep the players from "
             "there";
    case Failure::kNotSolved:
      return "the game is too ill-conditioned here for the error to be bounded; make each cost "
             "strictly convex";
    case Failure::kNone:
      break;
  }
  const std::string finding =
      fmt::format("an equilibrium may be {:.2g} times a decision's size away: {}", estimate.total(),
                  indifference);
  if (estimate.rounding * kSafetyFactor > kPromisedTolerances * scenario.stop.tolerance / 2) {
    return fmt::format(
        "{}, and double precision can place it no closer than {:.1g}; raise stop.tolerance to "
        "{:.0e}, "
        "or state a steep penalty or barrier as a constraint under game.shared",
        finding, estimate.rounding, 10 * estimate.rounding / kPromisedTolerances);
  }
  return fmt::format("{}; {}state a steep penalty or barrier as a constraint under game.shared",
                     finding, scenario.method.name == "flood" ? "" : "try --method flood, or ");
}

std::string explain(const Scenario& scenario, const Costs& costs, const Residuals& at,
                    const Objection& objection) {
  const std::string& name = scenario.graph.names()[objection.player];
  if (objection.kind == Objection::Kind::kBetterFarAway) {
    return fmt::format(
        "this is only a local equilibrium: player {}'s cost is not convex, and it could gain "
        "{:.3g} "
        "by a long move; try another game.start, or bounds that rule that move out",
        name, deviation_gains(scenario.game, costs, at)[objection.player]);
  }
  if (objection.kind == Objection::Kind::kStillFalling) {
    return fmt::format(
        "the residual is small only because player {}'s cost curves so sharply here, and it is "
        "still falling; try another game.start",
        name);
  }
  const bool is_payoff = scenario.game.costs[objection.player].is_payoff;
  return fmt::format(
      "the players have come to rest, but player {}'s {} in its own decision here, so this is no "
      "verified equilibrium; check its sign (a cost is minimised, a payoff maximised), or try "
      "another game.start",
      name, is_payoff ? "payoff is not concave (its cost is not convex)" : "cost is not convex");
}

bool is_general_gnep(const Game& game, const Costs& costs) {
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    for (const Constraint& row : costs[player]->constraints()) {
      if (reads_others(row, game.layout.block(player))) return true;
    }
  }
  return has_coupled_constraints(game) || has_coupled_kinks(game);
}

std::optional<PlayerIndex> first_without_value(const Game& game, const Costs& costs, VectorView x) {
  const Vector values = cost_values(game, costs, x);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (costs[player]->access() == CostAccess::kFormula && !std::isfinite(values[player]))
      return player;
  }
  return std::nullopt;
}

}  // namespace

Verification verify(const Scenario& scenario, const Costs& costs, const Residuals& at) {
  if (const auto player = at.outside_domain
                              ? at.outside_domain
                              : first_without_value(scenario.game, costs, at.decisions)) {
    return {Result::kRefuted, kInfinity,
            "the players have come to rest, but " + domain_message(scenario, *player, "")};
  }
  const double tolerance = scenario.stop.tolerance;
  const double limit = kPromisedTolerances * tolerance / kSafetyFactor;
  const ErrorEstimate estimate = estimate_error(scenario.game, costs, at, limit);
  if (!(estimate.total() <= limit)) {
    return {Result::kTooFar, estimate.total(),
            "the residual is small, but " + explain(scenario, at, estimate)};
  }
  if (const auto objection =
          find_objection(scenario.game, costs, at, std::max(tolerance, estimate.distance))) {
    return {objection->kind == Objection::Kind::kStillFalling ? Result::kTooFar : Result::kRefuted,
            kInfinity, explain(scenario, costs, at, *objection)};
  }
  const std::string violation =
      scenario.game.shared.empty() ? "" : fmt::format(", violation {:.3g}", at.violation);
  std::string message =
      at.error() <= tolerance
          ? fmt::format(
                "residual {:.3g}{} and disagreement {:.3g} are within the tolerance of {:.3g}",
                at.residual, violation, at.disagreement, tolerance * at.scale)
          : fmt::format(
                "{} {:.3g}",
                scenario.game.is_written_out ? "rounding keeps the residual at" : "the residual is",
                at.distance());
  message += fmt::format(", and the estimated relative error is {:.2g}", estimate.total());
  if (is_general_gnep(scenario.game, costs)) {
    message +=
        "; there may be other equilibria, since a player's constraints or kinks move with the "
        "others' decisions";
  }
  for (const std::string& gap : unchecked(scenario, costs)) message += "; not checked: " + gap;
  return {Result::kVerified, estimate.total(), message};
}

std::vector<std::string> unchecked(const Scenario& scenario, const Costs& costs) {
  std::vector<std::string> gaps;
  const auto note = [&](CostAccess access, std::string_view what) {
    std::vector<PlayerIndex> players;
    for (PlayerIndex player = 0; player < costs.size(); ++player) {
      // A `gradient` in a scenario stands for no cost, and its poles are known.
      const std::optional<Program>& formula = scenario.game.costs[player].program;
      if (formula && is_gradient(*formula)) continue;
      if (costs[player]->access() == access) players.push_back(player);
    }
    if (!players.empty())
      gaps.push_back(fmt::format("{} ({})", what, list_players(scenario, players)));
  };
  note(CostAccess::kReport,
       "how a private cost depends on each other player, and its shape away from the answer");
  note(CostAccess::kGradient,
       "poles and distant minima of a cost that is given by its gradient or as a function");
  return gaps;
}

}  // namespace nashnet
