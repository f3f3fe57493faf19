#pragma once

#include <string>

#include "coordinator/remote/roster.hpp"

// What to tell a user whose agents do not come, or cannot reach each other.
namespace nashnet {

/// "3 of 8 agents are missing (player 6, player 7, player 8)".
std::string describe_missing(const Scenario& scenario, const Roster& roster);
std::string how_to_add_agents(const Scenario& scenario);

/// The link that holds everyone up. Every seat is taken.
std::string describe_blockage(const Scenario& scenario, const Roster& roster);

}  // namespace nashnet
