#include "core/method/consensus/messages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"
#include "core/verdict/messages.hpp"

namespace nashnet::consensus {
namespace {

using Outlook = Tuning::Outlook;

constexpr Round kSlowRounds = 10'000;

/// Empty if the gains look stable, or if the game is to blame.
std::string instability(const Options& options, const Tuning& tuning) {
  const Gains& gains = tuning.gains;
  if (tuning.outlook == Outlook::kStepTooLarge && options.step) {
    const std::string at = options.mixes ? fmt::format(" at alpha {:g}", gains.alpha) : "";
    return fmt::format(
        "step {:g} looks unstable{}: keep method.step below {:.3g}, or set it to auto", gains.step,
        at, tuning.largest_step);
  }
  if (tuning.outlook != Outlook::kAlphaTooSmall) return {};
  if (options.alpha) {
    return fmt::format(
        "alpha {:g} looks unstable at any step: raise method.alpha, or set it to auto",
        gains.alpha);
  }
  if (!options.step) return {};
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

std::string_view to_string(Cause cause) {
  switch (cause) {
    case Cause::kDrift:
      return "the game's curvature or its binding bounds have changed";
    case Cause::kRecovery:
      return "the run is well past the trouble that slowed it";
    case Cause::kGrowth:
      return "backing off, because the error grew";
    case Cause::kOverflow:
      return "backing off, because an estimate or a cost was not finite";
    default:
      return "backing off, because the error stopped falling";
  }
}

std::vector<std::string> gain_warnings(const Scenario& scenario, const Digraph& graph,
                                       const Tuning& tuning, std::optional<Round> expected_rounds) {
  const Options options(scenario.method);
  std::vector<std::string> warnings;
  if (options.mixes && options.balance == Balance::kNone && !is_balanced(graph)) {
    warnings.emplace_back(
        "the graph is not weight-balanced, so the paper does not prove `balance: none` on it; "
        "`balance: estimated` corrects the imbalance");
  }
  std::string unstable = instability(options, tuning);
  if (!options.has_fixed_gains() && tuning.load > tuning.gains.mixing_cap) {
    unstable = fmt::format(
        "step {:g} is too large for alpha {:g}, so mixing is capped below the theorem's bound; set "
        "method.step to auto",
        tuning.gains.step, tuning.gains.alpha);
  }
  if (unstable.empty() && options.has_fixed_gains() && options.mixes &&
      options.balance == Balance::kEstimated) {
    unstable = early_instability(graph, tuning.gains);
  }
  if (!unstable.empty()) warnings.push_back(unstable);
  if (expected_rounds) warn_of_slowness(warnings, scenario, graph, *expected_rounds);
  return warnings;
}

std::string choice_message(const Options& options, const Tuning& tuning,
                           std::optional<Round> expected_rounds) {
  std::string text = fmt::format("step {:g}", tuning.gains.step);
  if (options.mixes) {
    text = fmt::format("alpha {:g}{} and {}", tuning.gains.alpha,
                       options.alpha_from_theorem ? " (just above the theorem's bound)" : "", text);
  }
  if (const Vector& scales = tuning.gains.step_scales; !scales.empty()) {
    text += fmt::format(" (times {:.3g} to {:.3g}, by coordinate)", std::ranges::min(scales),
                        std::ranges::max(scales));
  }
  if (!expected_rounds) return text + ", by a rule of thumb";
  return fmt::format("{}, to suit the {}game's curvature; about {} rounds to go", text,
                     options.mixes ? "graph and the " : "", *expected_rounds);
}

std::string remedy_message(const Options& options, const Tuning& tuning, int back_offs) {
  if (tuning.outlook == Outlook::kGameRepels) {
    return "the game is not strongly monotone here, and no step or alpha makes up for that";
  }
  if (std::string unstable = instability(options, tuning); !unstable.empty()) return unstable;
  if (options.step) {
    return "lower method.step, or set it to auto; if a cost is undefined somewhere, add bounds";
  }
  if (back_offs == 0) return {};
  return fmt::format("{} ever smaller steps did no better; {}", back_offs, kGeneralRemedy);
}

}  // namespace nashnet::consensus
