#include "core/method/consensus/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"

namespace nashnet {
namespace {

using Outlook = Tuning::Outlook;

constexpr Round kSlowRounds = 10'000;

const std::string& name_of(const Scenario& scenario, PlayerIndex player) {
  return scenario.graph.names()[player];
}

bool uses_alpha(const Scenario& scenario) { return method_kind(scenario.method.name).uses_alpha; }

/// Empty if the gains look stable, or if the game is to blame.
std::string instability(const Scenario& scenario, const Tuning& tuning) {
  const Gains& gains = tuning.gains;
  if (tuning.outlook == Outlook::kStepTooLarge && scenario.method.step) {
    const std::string at = uses_alpha(scenario) ? fmt::format(" at alpha {:g}", gains.alpha) : "";
    return fmt::format(
        "step {:g} looks unstable{}: keep method.step below {:.3g}, or set it to auto", gains.step,
        at, tuning.largest_step);
  }
  if (tuning.outlook != Outlook::kAlphaTooSmall) return {};
  if (scenario.method.alpha) {
    return fmt::format(
        "alpha {:g} looks unstable at any step: raise method.alpha, or set it to auto",
        gains.alpha);
  }
  if (!scenario.method.step) return {};
  return fmt::format("step {:g} looks unstable at any alpha: lower method.step, or set it to auto",
                     gains.step);
}

/// Exact Euler starts from xi_i = 1, and moves xi by the same step as the estimates.
std::string early_instability(const Digraph& graph, const Gains& gains) {
  const Vector xi = left_null_vector(graph);
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    const double outflow = gains.step * graph.in_degree(player);
    if (outflow > 1) {
      return fmt::format(
          "step {:g} looks unstable for the xi-estimator, which can turn negative: keep "
          "method.step below {:.3g}, or set it to auto",
          gains.step, 1 / graph.in_degree(player));
    }
    // While xi_i decays from 1, a load above 2 magnifies the player's disagreement every round.
    const double load = gains.alpha * outflow;
    const double digits = std::pow(std::log(std::max(load / 2, 1.0)), 2) / (2 * outflow * M_LN10);
    if (digits > 8 && load * xi[player] < 2) {
      return fmt::format(
          "alpha {:g} with step {:g} looks unstable until xi settles, and may overflow first: "
          "lower method.step, or set it to auto",
          gains.alpha, gains.step);
    }
  }
  return {};
}

void warn_of_slowness(std::vector<std::string>& warnings, const Scenario& scenario,
                      const Digraph& graph, Round rounds) {
  if (scenario.stop.rounds || rounds < std::min(kSlowRounds, scenario.stop.max_rounds)) return;
  std::string line = fmt::format("{} will need about {} rounds", scenario.method.name, rounds);
  if (rounds > scenario.stop.max_rounds) {
    line += fmt::format(", more than stop.max_rounds ({})", scenario.stop.max_rounds);
  }
  std::vector<std::string> causes;
  if (rounds >= kSlowRounds) {
    const Vector xi = left_null_vector(graph);
    causes = slowness_warnings(graph, xi, lambda2(graph, xi));
    line += causes.empty() ? "; --method flood usually needs a few hundred" : ": " + causes.front();
  }
  warnings.push_back(line);
}

}  // namespace

bool has_fixed_gains(const MethodOptions& method) {
  const MethodKind& kind = method_kind(method.name);
  return (!kind.uses_alpha || method.alpha) && (!kind.uses_step || method.step);
}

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

std::vector<std::string> gain_warnings(const Scenario& scenario, const Digraph& graph,
                                       const Tuning& tuning, std::optional<Round> expected_rounds) {
  const MethodOptions& method = scenario.method;
  std::vector<std::string> warnings;
  if (uses_alpha(scenario) && method.balance == Balance::kNone && !is_balanced(graph)) {
    warnings.emplace_back(
        "the graph is not weight-balanced, so the paper does not prove `balance: none` on it; "
        "`balance: estimated` corrects the imbalance");
  }
  std::string unstable = instability(scenario, tuning);
  if (!has_fixed_gains(method) && tuning.load > tuning.gains.mixing_cap) {
    unstable = fmt::format(
        "step {:g} is too large for alpha {:g}, so mixing is capped below the theorem's bound; set "
        "method.step to auto",
        tuning.gains.step, tuning.gains.alpha);
  }
  if (unstable.empty() && has_fixed_gains(method) && uses_alpha(scenario) &&
      method.balance == Balance::kEstimated) {
    unstable = early_instability(graph, tuning.gains);
  }
  if (!unstable.empty()) warnings.push_back(unstable);
  if (expected_rounds) warn_of_slowness(warnings, scenario, graph, *expected_rounds);
  return warnings;
}

std::string choice_message(const Scenario& scenario, const Tuning& tuning,
                           std::optional<Round> expected_rounds) {
  const MethodOptions& method = scenario.method;
  std::string text = fmt::format("step {:g}", tuning.gains.step);
  if (uses_alpha(scenario)) {
    text = fmt::format("alpha {:g}{} and {}", tuning.gains.alpha,
                       method.alpha_from_theorem ? " (just above the theorem's bound)" : "", text);
  }
  if (const Vector& scales = tuning.gains.step_scales; !scales.empty()) {
    text += fmt::format(" (times {:.3g} to {:.3g}, by coordinate)", std::ranges::min(scales),
                        std::ranges::max(scales));
  }
  if (!expected_rounds) return text + ", by a rule of thumb";
  return fmt::format("{}, to suit the {}game's curvature; about {} rounds to go", text,
                     uses_alpha(scenario) ? "graph and the " : "", *expected_rounds);
}

std::string domain_message(const Scenario& scenario, PlayerIndex player) {
  const bool is_given =
      method_kind(scenario.method.name).uses_step && has_fixed_gains(scenario.method);
  return fmt::format(
      "the decisions have crossed a pole of player {}'s cost, or left the region where it is "
      "defined; {}add bounds or a constraint under game.shared that keep them inside",
      name_of(scenario, player), is_given ? "set the gains to auto, lower method.step, or " : "");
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

std::string mend_message(const Scenario& scenario, const Tuning& tuning, int setbacks,
                         std::optional<PlayerIndex> non_convex) {
  if (non_convex) {
    return fmt::format(
        "player {}'s cost is not convex in its own decision: check its sign, or add bounds",
        name_of(scenario, *non_convex));
  }
  if (tuning.outlook == Outlook::kGameRepels) {
    return "the game is not strongly monotone here, and no step or alpha makes up for that";
  }
  if (std::string unstable = instability(scenario, tuning); !unstable.empty()) return unstable;
  if (scenario.method.step && method_kind(scenario.method.name).uses_step) {
    return "lower method.step, or set it to auto; if a cost is undefined somewhere, add bounds";
  }
  return fmt::format(
      "{}see whether `nashnet check` finds the game monotone, and bound it to where its costs are "
      "defined and smooth",
      setbacks > 0 ? fmt::format("{} ever smaller steps did no better; ", setbacks) : "");
}

}  // namespace nashnet
