#pragma once

#include <optional>

#include "core/game/proximal_operator.hpp"
#include "core/method/flood/feasible_set.hpp"
#include "core/method/flood/fixed_point.hpp"
#include "core/method/method.hpp"

namespace nashnet::flood {

/// The step that all players take alike when each reports its own proximal step in place of its
/// gradient, and so keeps its constraints and kinks to itself. It is Davis and Yin's splitting:
///
///     x = the point nearest to z within the bounds and the shared constraints
///     prices = (z - x) / steps
///     y = each player's proximal step from x, on its gradient plus the prices
///
/// At an equilibrium y = x, and a FixedPointIteration moves z until that holds.
class SplittingSolver {
 public:
  SplittingSolver(const Box& box, const std::vector<Constraint>& shared, Vector start);

  [[nodiscard]] const Vector& trial() const { return trial_.x; }
  [[nodiscard]] const Vector& prices() const { return trial_.prices; }
  /// Empty as long as each player is to take the steps that it suggests.
  [[nodiscard]] VectorView steps() const { return has_steps_ ? VectorView(steps_) : VectorView(); }
  /// The largest magnitude of each coordinate in the responses to the best trials so far.
  [[nodiscard]] const Vector& extents() const { return extents_; }
  /// Takes every coordinate's y at `trial()`, which is NaN where a cost is undefined, and the step
  /// that its owner suggests there, negated if the others leave it no feasible point.
  void advance(Vector responses, Vector suggested_steps);

  /// The best trial so far.
  [[nodiscard]] Iterate iterate() const;

  void save(Saver& saver) const;
  void load(Loader& loader);

 private:
  struct Point {
    Vector x;
    Vector prices;
    Vector multipliers;
  };

  template <typename Archive, typename Self>
  static void transfer(Archive& archive, Self& self);

  [[nodiscard]] bool are_steps_stale(VectorView suggested) const;
  void restart(VectorView responses, VectorView steps);
  void start_over();
  void step_back();
  void project();

  Vector start_;
  FeasibleSet linear_set_;
  std::optional<ProximalOperator> curved_set_;  ///< In its place, if a constraint is not linear.
  std::size_t constraints_;
  std::size_t multiplier_count_;  ///< Theirs, and then the rest of `curved_set_`'s.

  Point trial_;
  Point best_;
  Vector answer_;
  Vector steps_;
  Vector extents_;
  bool has_steps_ = false;
  /// Set once the players have come to rest with one of them left no feasible point. From the first
  /// trial at which all have one, those at which some do not then count as undefined.
  bool is_cautious_ = false;
  bool has_been_feasible_ = false;
  int rescalings_ = 0;
  int passes_since_rescaling_ = 0;
  FixedPointIteration iteration_;  ///< On z / sqrt(steps).
};

}  // namespace nashnet::flood
