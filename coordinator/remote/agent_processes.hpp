#pragma once

#include <sys/types.h>

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

/// The agents that a run starts as child processes. None outlives this object. It installs no
/// signal handler and waits for no other process, so the host program may have children of its own.
class AgentProcesses {
 public:
  struct Start {
    PlayerIndex player = 0;
    pid_t pid = 0;
  };
  struct Exit {
    PlayerIndex player = 0;
    std::string how;
  };

  /// Each runs `command` followed by its player's name.
  AgentProcesses(std::vector<std::string> command, const std::vector<std::string>& names)
      : command_(std::move(command)), names_(names) {}
  AgentProcesses(const AgentProcesses&) = delete;
  AgentProcesses& operator=(const AgentProcesses&) = delete;
  ~AgentProcesses();

  void queue(PlayerIndex player) { queued_.push_back(player); }
  /// One at a time, so that the coordinator can answer in between. Throws RunError.
  std::optional<Start> start_next();
  /// `reap` does not report it.
  void kill(PlayerIndex player);
  /// Checks some of the processes, and the next ones at the next call.
  std::vector<Exit> reap();

 private:
  std::vector<std::string> command_;
  const std::vector<std::string>& names_;
  std::deque<PlayerIndex> queued_;
  std::map<pid_t, std::optional<PlayerIndex>> running_;
  pid_t last_checked_ = 0;
};

}  // namespace nashnet
