#pragma once

#include <sys/types.h>

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/game/cost.hpp"
#include "core/game/layout.hpp"
#include "core/game/private_context.hpp"
#include "core/logger.hpp"
#include "transport/keys.hpp"

namespace nashnet {

/// Makes a private player's cost once the coordinator has said who plays.
using CostMaker = std::function<std::shared_ptr<Cost>(const PrivateContext& context)>;

/// The death of a coordinator on this machine is noticed otherwise, so its silence means that it is
/// busy.
inline constexpr Seconds kLocalCoordinatorTimeout{120};

struct AgentOptions {
  std::string coordinator;
  std::string player;  ///< Empty for any free one.
  /// The most that it plays, from `player` on. Absent: one, or what runtime.workers asks for.
  std::optional<std::uint32_t> players;
  CostMaker private_cost;
  Security security;
  std::string bind;        ///< HOST[:PORT] to take states at; empty to choose.
  std::string advertise;   ///< HOST[:PORT] that others reach it at; empty to find out.
  Seconds wait{30};        ///< For the coordinator's first answer.
  Seconds min_timeout{0};  ///< Overrides a shorter runtime.timeout, for a local coordinator.
  /// The process that started this one. The agent ends when it does.
  std::optional<pid_t> parent;
  /// The process is the agent's alone, so it may change how its threads are scheduled.
  bool owns_process = false;
  /// Polled at every heartbeat, and whenever `wakeup_descriptor` is readable. At its first true the
  /// agent asks for a checkpoint and then leaves; at its second it leaves at once.
  std::function<bool()> poll_stop;
  int wakeup_descriptor = -1;
  /// Called on another thread if the agent must end while a computation does not, with the error
  /// that ends it, if any. It may end the process; if it is empty, the agent waits.
  std::function<void(const std::exception_ptr& error)> on_stuck;
  std::function<void(const std::string& player)> on_assigned;

  [[nodiscard]] bool has_parent_died() const;
};

/// Plays its players until the run ends, and writes to `log` from two threads. Throws InputError if
/// it is refused, and RunError if the coordinator times out.
void run_agent(const AgentOptions& options, Logger& log);

}  // namespace nashnet
