#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "api/agent.hpp"
#include "api/run.hpp"

namespace nashnet {

namespace exit_code {
inline constexpr int kSuccess = 0;
inline constexpr int kNoEquilibrium = 1;
inline constexpr int kBadInput = 2;
inline constexpr int kFailure = 3;

/// As a shell reports a process that `signal` ended.
constexpr int after_signal(int signal) { return 128 + signal; }
}  // namespace exit_code

/// Writes a result to standard output, ending its last line. Throws RunError if the disk is full.
void print(std::string_view text);

// The commands that keep running, and so handle signals. Each returns the exit code.

/// For `run`, `coordinator` and `resume`: calls `start`, and prints its result.
int run_command(const std::function<RunResult(const RunOptions&)>& start, RunOptions options,
                bool as_json, Log& log);

/// `variations` are what follows each --vary.
int compare_command(const ScenarioSource& source, const std::vector<std::string>& variations,
                    RunOptions options, bool as_json, Log& log);

/// `cost` is empty unless the player is private.
int agent_command(AgentOptions options, const KeyOptions& key, const std::filesystem::path& cost,
                  Log& log);

}  // namespace nashnet
