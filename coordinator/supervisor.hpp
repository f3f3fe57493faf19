#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "coordinator/check_schedule.hpp"
#include "core/method/controller.hpp"
#include "core/method/registry.hpp"

namespace nashnet {

/// What every player changes between the same two rounds, beside its parameters.
struct Change {
  bool start_over = false;
  bool new_graph = false;
};

/// What came of one check of the players.
struct Check {
  Residuals residuals;
  Vector references;  ///< In a game with dynamics, where the residuals are those of the outputs.
  double time = 0;
  std::optional<Change> change;  ///< To be made before any further round.
  std::optional<Verdict> verdict;
  std::vector<Event> events;
  std::vector<std::string> warnings;
};

struct SupervisorState {
  Round checked = -1;  ///< The round of the last check.
  Round horizon = 0;   ///< No player may pass this round yet.
  std::optional<Round> retune_at;
  bool is_holding = false;
  double time = 0;
  Vector monitor;
  Vector controller;
};

/// Takes the checks, and turns what the monitor and the method's controller make of them into
/// changes and a verdict. It knows no clock or engine, so neither can change a bit.
///
/// Players may run ahead of the checks, up to the horizon. A change therefore takes effect at the
/// horizon, which then stands still until the check at that round has been taken.
class Supervisor {
 public:
  /// Both references outlive the supervisor. With `hold`, a converged run waits for injections.
  Supervisor(const Scenario& scenario, const Costs& costs, bool hold = false);

  [[nodiscard]] Round checked() const { return state_.checked; }
  [[nodiscard]] Round horizon() const { return state_.horizon; }
  /// The first round at which the players are known to have to stop: the horizon or a later one.
  [[nodiscard]] Round next_stop() const;
  [[nodiscard]] bool is_holding() const { return state_.is_holding; }
  [[nodiscard]] Round last_round() const { return schedule_.last_round(); }
  [[nodiscard]] Round next_check_after(Round round) const;

  /// Takes the check at `next_check_after(checked())`.
  Check check(std::span<const Iterate> iterates);
  /// The same measurements at any later round, without judging them.
  [[nodiscard]] Check sample(Round round, std::span<const Iterate> iterates) const;

  [[nodiscard]] const Digraph& graph() const;
  [[nodiscard]] NamedValues settings() const { return controller_->settings(); }
  [[nodiscard]] PlayerSetup setup(PlayerIndex player, Change change) const;

  /// `swap.round` lies beyond every round that has been granted.
  void inject(Swap swap);
  [[nodiscard]] const TopologyTimeline& timeline() const { return timeline_; }

  [[nodiscard]] SupervisorState save() const;
  /// Injected swaps are kept.
  void load(const SupervisorState& state);

 private:
  [[nodiscard]] Check measure(Round round, std::span<const Iterate> iterates) const;
  void show_outputs(Check& check, std::span<const Iterate> iterates) const;
  void reconfigure(Check& check, bool swaps);
  void adopt(const TuningResult& tuning, Check& check);
  void assess(Check& check, double tracking_error);
  void conclude(const Verdict& verdict, Check& check);
  [[nodiscard]] bool is_absorbing_swap(const Check& check) const;
  void extend_horizon();

  const Scenario& scenario_;
  const Costs& costs_;
  bool hold_;
  MethodKindPtr method_;
  std::unique_ptr<Controller> controller_;
  std::optional<ConvergenceMonitor> monitor_;
  TopologyTimeline timeline_;
  CheckSchedule schedule_;
  SupervisorState state_;
};

}  // namespace nashnet
