#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/checkpoint.hpp"
#include "coordinator/chronicle.hpp"
#include "coordinator/known_costs.hpp"
#include "coordinator/pacer.hpp"
#include "coordinator/team.hpp"

namespace nashnet {

struct SessionOptions {
  bool hold = false;  ///< A converged run waits for injections.
  std::optional<Checkpoint> resume;
  std::vector<Observer*> observers;
  /// Stores a checkpoint; may throw RunError.
  std::function<void(const Checkpoint&)> keep = [](const Checkpoint&) {};
};

/// Takes a team from the start, or from a checkpoint, to a verdict: grants its legs, shows the
/// supervisor what comes back, and answers every setback with a return to the last checkpoint.
/// It does no I/O, and `now` is the time since it was made.
class Session {
 public:
  /// The references outlive the session. A null cost is one that only its player knows.
  Session(const Scenario& scenario, Costs costs, Team& team, SessionOptions options);

  /// Does one thing that can be done now, if there is any.
  bool advance(Seconds now);
  /// Ends the run after one more checkpoint, or without it when asked again.
  void interrupt(const std::string& cause);
  void fail(std::string message);
  /// Returns the round from which `graph` is used. Throws InputError if it cannot be.
  Round inject(Digraph graph);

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
  bool plan();
  [[nodiscard]] bool is_checkpoint_due() const;
  [[nodiscard]] Round next_checkpoint() const;
  void take(Arrival arrival);
  void take(const Setback& setback);
  void keep_checkpoint();
  void end_interrupted();
  [[nodiscard]] Orders orders(Round round, Turn turn) const;
  [[nodiscard]] Seconds elapsed() const { return elapsed_before_ + now_; }

  const Scenario& scenario_;
  Team& team_;
  std::function<void(const Checkpoint&)> keep_;
  KnownCosts costs_;
  Supervisor supervisor_;
  Pacer pacer_;
  std::optional<Round> resumed_from_;
  Checkpoint checkpoint_;
  Chronicle chronicle_;
  Seconds elapsed_before_;
  int restarts_;

  Seconds now_{0};
  bool is_restored_ = false;
  Round granted_ = 0;  ///< -1 until the look at the start has been asked for.
  Round reached_ = 0;
  Traffic traffic_restored_;
  Round snapshot_round_ = 0;  ///< Of the last one that was asked for,
  Seconds snapshot_time_{0};  ///< and when.
  std::optional<Interruption> interruption_;
  std::optional<Verdict> verdict_;
};

}  // namespace nashnet
