#pragma once

#include <filesystem>

#include "agent/agent.hpp"
#include "cli/commands/keys.hpp"

namespace nashnet {

struct AgentArguments {
  AgentOptions options;
  KeyArguments key;
  std::filesystem::path cost;  ///< Empty unless the player is private.
};

/// Returns the exit code.
int agent(const AgentArguments& arguments);

}  // namespace nashnet
