#pragma once

#include <memory>
#include <span>

#include "core/game/game.hpp"

namespace nashnet {

class ProximalOperator;
struct ActivePiece;

/// What a player's step in each own coordinate must allow for.
enum class StepRule : std::uint8_t {
  kAlone,     ///< Its own curvature, so that the step is about a best response.
  kTogether,  ///< Everyone's moves at once, by the sum of magnitudes along the Jacobian's row.
};

/// A proximal step that is about a player's best response.
struct BestResponse {
  Vector point;  ///< The player's own entries; NaN if a function is undefined.
  Vector steps;
  Vector multipliers;    ///< The constraints' come first.
  double violation = 0;  ///< If the others leave the player no feasible point.
};

/// One player's problem: its cost, kinks, bounds and own constraints. `x` is always a joint
/// decision. It serves one thread.
class LocalProblem {
 public:
  /// Only the entries `own` of `box` are kept. The cost's own constraints follow `constraints`.
  LocalProblem(std::shared_ptr<Cost> cost, Block own, const Box& box,
               std::vector<Constraint> constraints = {});

  [[nodiscard]] Block own() const { return own_; }
  [[nodiscard]] Cost& cost() const { return *cost_; }
  [[nodiscard]] const std::shared_ptr<Cost>& shared_cost() const { return cost_; }
  [[nodiscard]] const std::vector<Constraint>& constraints() const { return constraints_; }
  /// Whether it has no kinks, and no constraints but bounds.
  [[nodiscard]] bool has_only_bounds() const { return !step_; }

  /// Both leave out the kinks, which only `proximal_step` minimises over.
  void gradient(VectorView x, std::span<double> own) const { cost_->gradient(x, own); }
  void hessian(VectorView x, std::span<double> own_by_own) const { cost_->hessian(x, own_by_own); }

  /// Moves the player's entries of `x` to the feasible point that minimises the kinks plus half its
  /// squared distance from x - steps * gradient, where coordinate k's square counts 1 / steps[k].
  /// NaN is passed on. It changes `warm_start`, so a method calls it only while it plays.
  /// False if the others leave no feasible point; it then breaks the constraints as little as it
  /// can.
  bool proximal_step(std::span<double> x, VectorView gradient, VectorView steps) const;
  /// Moves the player's entries of `x` to the nearest feasible point.
  void project(std::span<double> x) const;

  /// The last step's multipliers. They affect the next step's last bits, so checkpoints hold them.
  [[nodiscard]] const Vector& warm_start() const { return warm_start_; }
  /// Throws RunError if they do not fit.
  void set_warm_start(const Vector& multipliers);

  /// Positive steps for a proximal step on `gradient` + `prices`, which are of the own coordinates.
  /// One without curvature gets a step that moves it by about `scale`. `extents`, if given, are
  /// the largest magnitudes that all coordinates have had, and stand for their units.
  [[nodiscard]] Vector natural_steps(VectorView x, VectorView gradient, VectorView prices,
                                     double scale, StepRule rule, VectorView extents = {}) const;
  /// Only for a problem with more than bounds.
  [[nodiscard]] BestResponse respond(VectorView x, VectorView prices, double scale) const;
  [[nodiscard]] ActivePiece piece_at(VectorView x, const BestResponse& response) const;

 private:
  std::shared_ptr<Cost> cost_;
  Block own_;
  Box bounds_;
  std::vector<Constraint> constraints_;
  std::shared_ptr<ProximalOperator> step_;                ///< Null if there are only bounds.
  mutable std::shared_ptr<ProximalOperator> projection_;  ///< Made when it is first needed.
  mutable Vector warm_start_;
};

}  // namespace nashnet
