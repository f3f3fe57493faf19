#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "coordinator/checkpoint.hpp"
#include "coordinator/event_dispatcher.hpp"
#include "coordinator/executor.hpp"
#include "coordinator/known_costs.hpp"
#include "coordinator/pacer.hpp"
#include "coordinator/summary.hpp"
#include "core/logger.hpp"

namespace nashnet {

struct SessionOptions {
  bool hold = false;  ///< A converged run waits for injections.
  std::optional<Checkpoint> resume;
  std::vector<Observer*> observers;
  Logger* log = nullptr;  ///< Is told of the phases.
  /// Stores a checkpoint; may throw RunError.
  std::function<void(const Checkpoint&)> save = [](const Checkpoint&) {};
};

/// Takes a run from the start, or from a checkpoint, to a verdict: grants batches of rounds to the
/// executor, gives their results to the supervisor, and restores the last checkpoint on a Failure.
/// It does no I/O, and `now` is the time since it was made.
class Session {
 public:
  /// The references outlive the session. A null cost is one that only its player knows.
  Session(const Scenario& scenario, Costs costs, Executor& executor, SessionOptions options);

  /// Does one thing that can be done now, if there is any.
  bool advance(Seconds now);
  /// Ends the run after one more checkpoint, or without it when asked again.
  void interrupt(const std::string& cause);
  void fail(std::string message);
  /// Returns the round from which `graph` is used. Throws InputError if it cannot be.
  Round inject(Digraph graph);

  /// Whether the players have reported at all.
  [[nodiscard]] bool has_begun() const { return supervisor_.checked() >= 0; }
  [[nodiscard]] bool has_ended() const { return verdict_.has_value(); }
  /// Once it has ended.
  [[nodiscard]] Summary summary() const;

 private:
  struct Interruption {
    std::string cause;
    Seconds deadline;
    bool is_granted = false;
  };

  void restore();
  void reconnect();
  bool plan();
  [[nodiscard]] Round grant_limit() const;
  void undo_overrun();
  [[nodiscard]] bool is_checkpoint_due() const;
  [[nodiscard]] Round next_checkpoint() const;
  void handle(BatchResult result);
  void handle(const Failure& failure);
  void save_checkpoint();
  void end_interrupted();
  [[nodiscard]] Reconfiguration reconfiguration(Round round, Change change) const;
  [[nodiscard]] Seconds elapsed() const { return elapsed_before_ + now_; }

  const Scenario& scenario_;
  Executor& executor_;
  std::function<void(const Checkpoint&)> save_;
  Logger* log_;
  KnownCosts costs_;
  Supervisor supervisor_;
  Pacer pacer_;
  std::optional<Round> resumed_from_;
  Checkpoint checkpoint_;
  EventDispatcher dispatcher_;
  Seconds elapsed_before_;
  int restarts_;

  Seconds now_{0};
  bool is_restored_ = false;
  Round granted_ = 0;  ///< -1 until the check at round 0 has been asked for.
  Round reached_ = 0;
  std::set<Round>
      stops_;  ///< Rounds that the players have overrun, and must stop at in the replay.
  Traffic traffic_restored_;
  Traffic traffic_reached_;
  Round snapshot_round_ = 0;  ///< Of the last one that was asked for,
  Seconds snapshot_time_{0};  ///< and when.
  std::optional<Interruption> interruption_;
  std::optional<Observation> furthest_;
  std::optional<Verdict> verdict_;
};

}  // namespace nashnet
