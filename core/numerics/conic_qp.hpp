#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/numerics/low_rank_system.hpp"
#include "core/numerics/sparse_rows.hpp"

namespace nashnet {

/// Minimise linear' d + d' (diagonal + curvature) d / 2 over the step d, subject to conditions on
/// the values row' d + offset. The Hessian must be positive semidefinite.
struct ConicQp {
  enum class Row : std::uint8_t {
    kInequality,  ///< value <= 0
    kEquality,    ///< value == 0
    kConeHead,    ///< value + norm(values of the kConeTail rows that follow) <= 0
    kConeTail,
  };

  Vector linear;
  Vector diagonal;
  OuterProducts curvature;
  /// Positive: the square of one over each variable's natural unit. Usually the diagonal.
  Vector metric;
  /// The point that d is a step from. It only tells what counts as rounding.
  Vector origin;

  SparseRows rows;
  Vector offsets;
  std::vector<Row> kinds;

  void clear_rows() {
    rows.clear();
    offsets.clear();
    kinds.clear();
  }
  void add_row(Row kind, SparseView row, double offset) {
    rows.append(row);
    offsets.push_back(offset);
    kinds.push_back(kind);
  }
};

/// The proximal method of multipliers, with semismooth Newton steps. Once it has the active set it
/// gains many digits a step, so it ends at rounding level, also where rows are redundant.
///
/// It uses only + - * / and sqrt, in a fixed order, and remembers nothing from one call to the
/// next: the same arguments give the same bits.
class ConicQpSolver {
 public:
  /// `multipliers`, one a row, start from a guess or zeros. Returns false if the rows cannot all
  /// hold; the step then breaks them as little as it can, and those at fault have the largest
  /// multipliers.
  bool solve(const ConicQp& problem, std::span<double> multipliers);

  [[nodiscard]] const Vector& step() const { return step_; }
  /// The length of a row in the problem's metric; a cone's rows all have that of the longest.
  [[nodiscard]] double row_length(std::size_t row) const { return lengths_[row]; }

 private:
  /// Rows that are projected together: a cone, or a single one.
  struct Group {
    std::size_t first = 0;
    std::size_t end = 0;
    ConicQp::Row kind{};
  };

  /// Where a group's shifted value lies. Off kBoundary, the penalty is quadratic nearby.
  enum class Region : std::uint8_t { kInactive, kActive, kBoundary };

  struct Residual {
    double distance = 0;  ///< The largest, in the metric.
    bool is_rounding = true;
  };

  void prepare();
  void set_penalty(double penalty);
  /// Of the multipliers that a move of `length` along the Newton direction would give.
  Region project(const Group& group, double length);
  /// Returns whether any group changed its region or is on a cone's boundary.
  bool project_all(double length);
  /// Minimises the augmented Lagrangian. Returns the size of the last move.
  double minimise();
  void find_direction();
  void add_cone_curvature(const Group& cone);
  double line_search();
  [[nodiscard]] double penalty_curvature() const;
  [[nodiscard]] Residual residual() const;
  [[nodiscard]] double scale() const;

  const ConicQp* problem_ = nullptr;
  std::span<double> multipliers_;
  std::vector<Group> groups_;
  std::vector<Region> regions_;
  LowRankSystem system_;
  SparseAccumulator accumulator_;

  // By variable.
  Vector units_;     ///< The root of the metric.
  Vector diagonal_;  ///< With a proximal term where the problem has none.
  Vector centre_;    ///< Of that term.
  Vector step_;
  Vector gradient_;  ///< Of the objective.
  Vector direction_;

  // By row.
  Vector lengths_;
  Vector penalties_;
  Vector values_;  ///< Updated step by step, so that near 0 they keep their digits.
  Vector rates_;   ///< Along the direction.
  Vector shifted_;
  Vector projected_;
};

}  // namespace nashnet
