#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "coordinator/topology_timeline.hpp"
#include "core/events.hpp"
#include "core/method/consensus/pilot.hpp"

namespace nashnet {

struct Verdict {
  Status status = Status::kFailed;
  std::string message;
  double error_estimate = kNotANumber;
};

/// A change that every player makes between the same two rounds.
struct Change {
  bool start_over = false;
  bool new_graph = false;
};

/// What came of one look at the players.
struct Check {
  Residuals residuals;
  double time = 0;
  std::optional<Change> change;  ///< To be made before any further round.
  std::optional<Verdict> verdict;
  std::vector<Event> events;
  std::vector<std::string> warnings;
};

struct SupervisorState {
  Round checked = -1;  ///< The round of the last look.
  Round horizon = 0;   ///< No player may pass this round yet.
  std::optional<Round> choose_again_at;
  bool is_holding = false;
  Gains gains;
  double time = 0;
  Vector pilot;
};

/// Decides all that shapes a run's result: when to look at the players, when gains and graph
/// change, and when to stop. It knows no clock, window or engine, so none of them can change a bit.
///
/// Players may run ahead of the looks, up to the horizon. A change therefore takes effect at the
/// horizon, which then stands still until the look at that round has been taken.
class Supervisor {
 public:
  /// Both references outlive the supervisor. With `hold`, a converged run waits for injections.
  Supervisor(const Scenario& scenario, const Costs& costs, bool hold = false);

  [[nodiscard]] Round checked() const { return state_.checked; }
  [[nodiscard]] Round horizon() const { return state_.horizon; }
  [[nodiscard]] bool is_holding() const { return state_.is_holding; }
  [[nodiscard]] Round last_round() const;
  [[nodiscard]] Round next_check_after(Round round) const;

  /// Takes the look at `next_look_after(looked())`.
  Check check(std::span<const Iterate> iterates);
  /// The same measurements at any later round, without judging them.
  [[nodiscard]] Check sample(Round round, std::span<const Iterate> iterates) const;

  [[nodiscard]] const Digraph& graph() const;
  [[nodiscard]] const Gains& gains() const { return state_.gains; }
  [[nodiscard]] PlayerSetup setup(PlayerIndex player, Change change) const;

  /// `swap.round` lies beyond every round that has been granted.
  void inject(Swap swap);
  [[nodiscard]] const TopologyTimeline& timeline() const { return timeline_; }

  [[nodiscard]] SupervisorState save() const;
  /// Injected swaps are kept.
  void load(const SupervisorState& state);

 private:
  [[nodiscard]] Round check_following(Round check) const;
  void change_course(Check& check, bool swaps);
  void adopt(const GainChoice& choice, Check& check);
  void judge(Check& check);
  void follow(const Advice& advice, Check& check);
  [[nodiscard]] bool awaits_xi(const Check& check) const;
  [[nodiscard]] Verdict verdict_at_last_round(const Residuals& now) const;
  void extend_horizon();

  const Scenario& scenario_;
  const Costs& costs_;
  bool hold_;
  Round narrowest_gap_;
  TopologyTimeline timeline_;
  std::unique_ptr<Pilot> pilot_;
  SupervisorState state_;
  mutable std::map<const Digraph*, Vector> exact_xi_;
};

}  // namespace nashnet
