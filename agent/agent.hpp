#pragma once

#include <sys/types.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/game/cost.hpp"
#include "core/game/layout.hpp"
#include "proto/keys.hpp"

namespace nashnet {

/// Makes a private player's cost once the coordinator has said who plays.
using CostMaker = std::function<std::shared_ptr<Cost>(const std::vector<std::string>& names,
                                                      const Layout& layout, PlayerIndex self)>;

struct AgentOptions {
  std::string coordinator;
  std::string player;  ///< Empty for any free one.
  CostMaker private_cost;
  Security security;
  std::string bind;       ///< HOST[:PORT] to take states at; empty to choose.
  std::string advertise;  ///< HOST[:PORT] that others reach it at; empty to find out.
  Seconds wait{30};       ///< For the coordinator's first answer.
  /// Leave in good order on SIGINT and SIGTERM. No other thread may be running yet.
  bool handles_signals = false;
  /// The `nashnet run` that started this process, which ends with it and leaves Ctrl-C to it.
  std::optional<pid_t> parent;
  std::function<void(const std::string& player)> on_seated;
  /// Told, from any thread, when it joins and why it leaves.
  std::function<void(const std::string& news)> on_news = [](const std::string&) {};
};

/// Plays one player until the run ends. Returns the signal that made it leave early, or 0.
/// Throws InputError if it is refused, and RunError if the coordinator falls silent.
int run_agent(const AgentOptions& options);

}  // namespace nashnet
