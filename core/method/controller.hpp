#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/verdict/convergence_monitor.hpp"

namespace nashnet {

/// What came of choosing a method's parameters.
struct TuningResult {
  bool start_over = false;      ///< The estimates are unusable, so players return to the start.
  bool is_new_attempt = false;  ///< Progress is to be judged afresh.
  std::string reason;           ///< What was chosen and why, in one line; empty if nothing was.
  std::optional<Round> expected_rounds;
  std::vector<std::string> warnings;
};

/// The coordinator's half of a method. It chooses the players' parameters, and tells the verdict
/// how the method behaves. The same calls must give the same answers.
///
/// This one is for a method that needs nothing from the coordinator.
class Controller {
 public:
  /// `scenario`, and every graph that is passed in, outlives the controller.
  explicit Controller(const Scenario& scenario) : scenario_(scenario) {}
  Controller(const Controller&) = delete;
  Controller& operator=(const Controller&) = delete;
  virtual ~Controller() = default;

  /// For the start, or for a new topology.
  virtual TuningResult tune(const Digraph& graph, const Residuals& now, const Progress& progress);
  /// Called at each check after which the run goes on. There is trouble only if the expectations
  /// said `can_back_off`. If this is true, `retune` follows a few rounds later.
  virtual bool wants_retuning(std::optional<Trouble> trouble, const Residuals& now,
                              const Progress& progress);
  virtual TuningResult retune(const Digraph& graph, const Residuals& now, const Progress& progress);

  /// For the player's `PlayerSetup`.
  [[nodiscard]] virtual NamedVectors parameters(const Digraph& graph, PlayerIndex player) const;
  /// The values in use, for the result.
  [[nodiscard]] virtual NamedValues settings() const { return {}; }
  /// The time that one round stands for.
  [[nodiscard]] virtual double time_step() const { return 1; }

  [[nodiscard]] virtual Expectations expectations(const Digraph& graph, const Residuals& now) const;
  /// The fewest rounds between two checks that are worth their cost.
  [[nodiscard]] virtual Round check_interval() const { return 1; }
  /// Whether a change of topology has been absorbed, where the residuals do not show that.
  [[nodiscard]] virtual bool has_settled(const Residuals& /*now*/) const { return true; }

  [[nodiscard]] virtual Vector save() const { return {}; }
  /// Throws RunError if `state` does not fit.
  virtual void load(VectorView /*state*/) {}

 protected:
  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  /// The rounds in which a message reaches every player, with some to spare.
  [[nodiscard]] double propagation_time(const Digraph& graph) const;

 private:
  const Scenario& scenario_;
  mutable std::map<const Digraph*, double> propagation_times_;
};

/// The mean age, in rounds, of the latest message that has come over a link.
double staleness(const NetworkOptions& network);

}  // namespace nashnet
