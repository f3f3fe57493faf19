#pragma once

#include <string>
#include <vector>

#include "core/method/consensus/tuning.hpp"
#include "core/verdict/constants.hpp"

// What the pilot tells the user: each message gives the finding, its figures and the mend.

namespace nashnet {

/// Which of the paper's assumptions the game breaks.
std::vector<std::string> game_warnings(const Scenario& scenario, const GameConstants& constants);
/// What is unstable or slow about running on `graph` with these gains.
std::vector<std::string> gain_warnings(const Scenario& scenario, const Digraph& graph,
                                       const Tuning& tuning, std::optional<Round> expected_rounds);
/// The gains, and how they were found.
std::string choice_message(const Scenario& scenario, const Tuning& tuning,
                           std::optional<Round> expected_rounds);

/// That the decisions have left the region around the start in which `player`'s cost is defined.
std::string domain_message(const Scenario& scenario, PlayerIndex player);
/// What went wrong at `now`: a value that is not finite, or growth from a distance of `best`.
std::string growth_message(const Scenario& scenario, const Residuals& now, double best);
std::string stall_message(const Scenario& scenario, const Residuals& now, double best);
/// What to try after a run that grew or went in circles.
std::string mend_message(const Scenario& scenario, const Tuning& tuning, int setbacks,
                         std::optional<PlayerIndex> non_convex);

/// Whether the scenario gives every gain that its method has, which makes the run exact Euler.
bool has_fixed_gains(const MethodOptions& method);

}  // namespace nashnet
