#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/scenario.hpp"
#include "core/verdict/residuals.hpp"

namespace nashnet {

struct GainChoice {
  Gains gains;
  bool start_over = false;  ///< The estimates are spoilt, so players return to the start.
  std::string reason;       ///< What was chosen and why, in one line; empty if nothing was.
  std::optional<Round> expected_rounds;
  std::vector<std::string> warnings;
};

struct Advice {
  enum class Kind : std::uint8_t { kCarryOn, kChooseAgain, kConverged, kDiverged, kStalled };
  Kind kind = Kind::kCarryOn;
  std::string message;  ///< For a verdict: the measured value, its threshold and the mend.
  double error_estimate = kNotANumber;
};

/// Chooses a run's gains and judges its progress. The same calls give the same answers.
class Pilot {
 public:
  /// Both arguments outlive the pilot.
  Pilot(const Scenario& scenario, const Costs& costs);
  ~Pilot();

  /// Gains for the start, or for a new topology, with the players standing at `now`.
  GainChoice choose(const Digraph& graph, const Residuals& now);
  /// Gains after `watch` asked for it, a few rounds later. `watch` is not called in between.
  GainChoice choose_again(const Digraph& graph, const Residuals& now);
  /// Called at rising rounds, from round 0 on, and after `choose` if both fall on one round.
  /// Under `stop.rounds` a run ignores kConverged and kStalled and keeps calling.
  Advice watch(const Residuals& now);

  [[nodiscard]] Vector save() const;
  /// Throws RunError if `state` is not one that `save` could have given.
  void load(VectorView state);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace nashnet
