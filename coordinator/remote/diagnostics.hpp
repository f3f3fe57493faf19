#pragma once

#include <string>

#include "coordinator/remote/agent_registry.hpp"

// What to tell a user whose agents do not come, or cannot reach each other.
namespace nashnet {

/// "3 of 8 agents are missing (player 6, player 7, player 8)".
std::string describe_missing(const Scenario& scenario, const AgentRegistry& registry);
std::string how_to_add_agents(const Scenario& scenario);

/// The link that blocks the run. Every player must have an agent.
std::string describe_blocked_link(const Scenario& scenario, const AgentRegistry& registry);

}  // namespace nashnet
