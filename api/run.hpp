#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "api/agent.hpp"
#include "api/keys.hpp"
#include "core/events.hpp"
#include "formats/scenario/scenario_file.hpp"
#include "report/log.hpp"

// The one way to run a scenario. It changes nothing that belongs to the process: no signal
// disposition, resource limit or global. Runs on different threads are independent.
namespace nashnet {

/// Callbacks and observers are called on the thread that runs. What they throw ends the run, and is
/// passed on.
struct RunOptions {
  std::optional<Engine> engine;  ///< Replaces the scenario's.
  bool writes_folder = true;
  std::optional<std::filesystem::path> out;  ///< Absent: a new folder under runs/.
  std::string monitor;                       ///< [HOST:]PORT, or empty.
  std::vector<std::string> monitor_names;    ///< Host names that it answers to, beside its own.
  bool hold = false;                         ///< A converged run waits for injections.

  std::string listen;  ///< HOST:PORT at which to wait for agents. Empty to start them here,
  std::filesystem::path agent_executable =
      "nashnet";  ///< with this; a bare name is sought in PATH.
  KeyOptions key;
  std::optional<Seconds> wait;  ///< For a missing agent. Absent: the scenario's timeout.

  /// Costs that are functions of the caller, by player. Each is made for the coordinator, and on
  /// the process engine again for an agent on a thread of its own: the two may be called at once.
  std::map<std::string, CostMaker> costs;
  std::vector<Observer*> observers;
  /// Called when the inputs have been read, before any thread or process is started.
  std::function<void()> on_start;
  /// Polled every 20 ms. The first cause that it gives ends the run after a checkpoint, and a
  /// second one at once.
  std::function<std::optional<std::string>()> poll_stop;
};

struct RunResult {
  Summary summary;
  /// The result.json of a run that had ended before it was resumed.
  std::optional<std::string> earlier_result;
};

/// Each throws InputError if the run cannot start. Any later failure is a status.
RunResult run(ScenarioSource source, const RunOptions& options, Log& log);
RunResult resume(const std::filesystem::path& path, const RunOptions& options, Log& log);

}  // namespace nashnet
