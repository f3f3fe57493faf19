#pragma once

#include <filesystem>
#include <functional>

#include "api/agent.hpp"
#include "api/run.hpp"

// The commands that keep running, and so handle signals. Each returns the exit code.
namespace nashnet {

/// For `run`, `coordinator` and `resume`: calls `start`, and prints its result.
int run_command(const std::function<RunResult(const RunOptions&)>& start, RunOptions options,
                bool as_json);

/// `cost` is empty unless the player is private.
int agent_command(AgentOptions options, const KeyOptions& key, const std::filesystem::path& cost,
                  Log& log);

}  // namespace nashnet
