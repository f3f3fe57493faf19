#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "coordinator/topology_timeline.hpp"
#include "core/analysis/pilot.hpp"
#include "core/events.hpp"

namespace nashnet {

struct Verdict {
  Status status = Status::kFailed;
  std::string message;
  double error_estimate = kNotANumber;
};

/// A change that every player makes between the same two rounds.
struct Turn {
  bool start_over = false;
  bool new_graph = false;
};

/// What came of one look at the players.
struct Look {
  Measure measure;
  double time = 0;
  std::optional<Turn> turn;  ///< To be made before any further round.
  std::optional<Verdict> verdict;
  std::vector<Event> events;
  std::vector<std::string> warnings;
};

struct SupervisorState {
  Round looked = -1;  ///< The round of the last look.
  Round horizon = 0;  ///< No player may pass this round yet.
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

  [[nodiscard]] Round looked() const { return state_.looked; }
  [[nodiscard]] Round horizon() const { return state_.horizon; }
  [[nodiscard]] bool is_holding() const { return state_.is_holding; }
  [[nodiscard]] Round last_round() const;
  [[nodiscard]] Round next_look_after(Round round) const;

  /// Takes the look at `next_look_after(looked())`.
  Look look(std::span<const Standing> standings);
  /// The same measurements at any later round, without judging them.
  [[nodiscard]] Look glance(Round round, std::span<const Standing> standings) const;

  [[nodiscard]] const Digraph& graph() const;
  [[nodiscard]] const Gains& gains() const { return state_.gains; }
  [[nodiscard]] Directive directive(PlayerIndex player, Turn turn) const;

  /// `swap.round` lies beyond every round that has been granted.
  void inject(Swap swap);
  [[nodiscard]] const TopologyTimeline& timeline() const { return timeline_; }

  [[nodiscard]] SupervisorState save() const;
  /// Injected swaps are kept.
  void load(const SupervisorState& state);

 private:
  [[nodiscard]] Round look_following(Round look) const;
  void change_course(Look& look, bool swaps);
  void adopt(const GainChoice& choice, Look& look);
  void judge(Look& look);
  void follow(const Advice& advice, Look& look);
  [[nodiscard]] bool awaits_xi(const Look& look) const;
  [[nodiscard]] Verdict verdict_at_last_round(const Measure& now) const;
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
