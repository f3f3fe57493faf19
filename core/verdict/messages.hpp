#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/verdict/constants.hpp"
#include "core/verdict/residuals.hpp"

// What the verdict tells the user, whatever the method.
namespace nashnet {

inline constexpr std::string_view kGeneralRemedy =
    "see whether `nashnet check` finds the game monotone, and bound it to where its costs are "
    "defined and smooth";

/// Which of the paper's assumptions the game breaks.
std::vector<std::string> game_warnings(const Scenario& scenario, const GameConstants& constants);
/// That the decisions have left the region around the start in which `player`'s cost is defined.
std::string domain_message(const Scenario& scenario, PlayerIndex player, std::string_view remedy);
std::string convexity_message(const Scenario& scenario, PlayerIndex player);
/// What went wrong at `now`: a value that is not finite, or growth from a distance of `best`.
std::string growth_message(const Scenario& scenario, const Residuals& now, double best);
std::string stall_message(const Scenario& scenario, const Residuals& now, double best);

}  // namespace nashnet
