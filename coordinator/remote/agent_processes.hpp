#pragma once

#include <sys/types.h>

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/remote/placement.hpp"

namespace nashnet {

/// The agents that a run starts as child processes. None outlives this object. It installs no
/// signal handler and waits for no other process, so the host program may have children of its own.
class AgentProcesses {
 public:
  struct Start {
    std::size_t worker = 0;
    pid_t pid = 0;
  };
  struct Exit {
    std::size_t worker = 0;
    std::string how;
    bool was_told_to_stop = false;  ///< By SIGTERM.
  };

  /// Each runs `command` followed by which players it plays. Both references outlive this.
  AgentProcesses(std::vector<std::string> command, const std::vector<std::string>& names,
                 const Placement& placement)
      : command_(std::move(command)), names_(names), placement_(placement) {}
  AgentProcesses(const AgentProcesses&) = delete;
  AgentProcesses& operator=(const AgentProcesses&) = delete;
  ~AgentProcesses();

  void queue(std::size_t worker) { queued_.push_back(worker); }
  /// One at a time, so that the coordinator can answer in between. Throws RunError.
  std::optional<Start> start_next();
  /// `reap` does not report it.
  void kill(std::size_t worker);
  /// Checks some of the processes, and the next ones at the next call.
  std::vector<Exit> reap();

 private:
  std::vector<std::string> command_;
  const std::vector<std::string>& names_;
  const Placement& placement_;
  std::deque<std::size_t> queued_;
  std::map<pid_t, std::optional<std::size_t>> running_;
  pid_t last_checked_ = 0;
};

}  // namespace nashnet
