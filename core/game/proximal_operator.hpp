#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/game/evaluator.hpp"
#include "core/game/game.hpp"
#include "core/numerics/conic_qp.hpp"

namespace nashnet {

/// The cost, unless it is null, and then the nonlinear part of each constraint that has one.
std::vector<const Program*> programs_of(const Program* cost,
                                        std::span<const Constraint> constraints);

/// Minimises, over a block y of the joint decision x, within bounds and convex constraints,
///
///     gradient' (y - x) + sum((y - x)^2 / steps) / 2 + sum(weight * kink(y)),
///
/// where each kink of the cost is weighted by the cost's derivative in it at x. So y = x just where
/// x meets the optimality conditions. Each kink becomes a variable that lies above its arguments,
/// and what is nonlinear but smooth is met by sequential quadratic programming.
class ProximalOperator {
 public:
  enum class Outcome : std::uint8_t {
    kSolved,
    kInfeasible,  ///< The point breaks the constraints as little as it can.
    kUndefined,   ///< A function is, at x. The point is NaN.
  };

  /// `cost` may be null. `bounds` are those of the block. The programs must be well formed.
  ProximalOperator(const Program* cost, std::span<const Constraint> constraints, Box bounds,
                   Block block);

  /// Multipliers come in this order: those of the constraints, of the kinks' arguments (for a norm,
  /// after one for the norm itself), of the lower bounds that are finite, and of the upper ones.
  [[nodiscard]] std::size_t multiplier_count() const { return multiplier_count_; }

  /// `multipliers` start from those of a step nearby, or from zeros. The result depends on nothing
  /// but the arguments. `point` may be the block of `x` itself.
  Outcome apply(VectorView x, VectorView gradient, VectorView steps, std::span<double> multipliers,
                std::span<double> point);

  /// Adds to each coordinate of the block the steepest slope that the cost's kinks can have in it.
  void add_kink_slopes(VectorView x, std::span<double> slopes);

  /// After kInfeasible, about how far the point is from meeting the constraints.
  [[nodiscard]] double violation() const;
  /// After kInfeasible, a few constraints that cannot hold together within the bounds.
  [[nodiscard]] const std::vector<std::size_t>& conflict() const { return conflict_; }

 private:
  /// A constraint, with its terms parted into those in the block and the others.
  struct Row {
    SparseVector own;
    SparseVector others;
    double bound = 0;
    bool is_equality = false;
    std::optional<Evaluator::Node> nonlinear;
  };

  void add_kink_weights();
  /// Writes the quadratic program at `at_`, but for its objective. False if it is undefined.
  bool linearise();
  bool add_row(ConicQp::Row kind, double value);
  void set_objective(VectorView steps, VectorView multipliers);
  /// Moves `at_` along the solver's step, as far as the linearisation can be trusted. Returns what
  /// share of the step that was.
  double advance();
  /// Of the solver's step: its length in the metric, and its size beside that of the point.
  [[nodiscard]] double step_length() const;
  [[nodiscard]] double relative_step() const;
  void finish(VectorView multipliers, std::span<double> point) const;
  void find_conflict(VectorView multipliers);

  Block block_;
  Box bounds_;
  bool has_cost_;
  Evaluator evaluator_;
  std::vector<Row> rows_;
  /// For the rows of the quadratic program that are not linear: the row, and its function.
  std::vector<std::pair<std::size_t, Evaluator::Node>> curved_;
  std::size_t multiplier_count_ = 0;

  ConicQp problem_;
  ConicQpSolver solver_;
  SparseAccumulator row_;
  Vector centre_;  ///< The block of x.
  Vector linear_;  ///< The gradient, then the kinks' weights.
  Vector at_;      ///< The joint decision at which functions are linearised.
  std::vector<std::size_t> conflict_;
};

}  // namespace nashnet
