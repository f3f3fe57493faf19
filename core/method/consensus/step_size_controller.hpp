#pragma once

#include "core/method/consensus/controller_state.hpp"
#include "core/method/controller.hpp"

namespace nashnet::consensus {

/// Chooses the gains that a scenario leaves open, backs off when they fail, and follows the game's
/// curvature as it changes.
class StepSizeController final : public Controller {
 public:
  /// Throws InputError if alpha is to come from a theorem that does not cover the game.
  StepSizeController(const Scenario& scenario, const Costs& costs);

  TuningResult tune(const Digraph& graph, const Residuals& now, const Progress& progress) override;
  bool wants_retuning(std::optional<Trouble> trouble, const Residuals& now,
                      const Progress& progress) override;
  TuningResult retune(const Digraph& graph, const Residuals& now,
                      const Progress& progress) override;

  [[nodiscard]] NamedVectors parameters(const Digraph& graph, PlayerIndex player) const override;
  [[nodiscard]] NamedValues settings() const override;
  [[nodiscard]] double time_step() const override { return gains().step; }
  [[nodiscard]] Expectations expectations(const Digraph& graph,
                                          const Residuals& now) const override;
  [[nodiscard]] Round check_interval() const override;
  [[nodiscard]] bool has_settled(const Residuals& now) const override;

  [[nodiscard]] Vector save() const override;
  void load(VectorView state) override;

 private:
  [[nodiscard]] const Gains& gains() const { return state_.current.tuning.gains; }
  void find_theorem_constants();
  [[nodiscard]] std::optional<double> given_alpha(const Digraph& graph) const;
  [[nodiscard]] LocalCurvature local_curvature(const Residuals& now, bool uses_active_set) const;
  void choose_gains(const Digraph& graph, const Residuals& at, bool uses_active_set);
  [[nodiscard]] TuningResult describe_choice(const Residuals& at) const;
  [[nodiscard]] Residuals residuals_at_start() const;

  [[nodiscard]] bool can_back_off() const;
  [[nodiscard]] bool is_xi_moving(const Residuals& now) const;
  [[nodiscard]] bool has_drifted(const Residuals& now, const Progress& progress) const;
  [[nodiscard]] bool has_recovered(const Residuals& now) const;

  const Costs& costs_;
  Options options_;
  ControllerState state_;
  mutable std::map<const Digraph*, Vector> exact_xi_;
};

}  // namespace nashnet::consensus
