#pragma once

#include "core/game/local_problem.hpp"

namespace nashnet {

/// All that a private player tells of its cost: how it looks from one point.
struct CostReport {
  double value = kNotANumber;
  Vector gradient;
  Vector curvature;  ///< In its own coordinates, row by row.
  /// For each entry of the gradient, its total sensitivity to everyone else, signed as most of it.
  Vector coupling;

  /// The tangents of its constraints and kinks that bind there, or are broken.
  std::vector<Constraint> constraints;

  [[nodiscard]] bool fits(Block own) const;
};

/// The gradient is NaN if `at` lies outside the region around `start` in which the cost is defined.
CostReport report_cost(Cost& cost, Block own, VectorView start, VectorView at);
/// The same for the smooth piece on which the player's best response to `at` and `prices` lies.
CostReport report_problem(const LocalProblem& problem, VectorView start, VectorView at,
                          VectorView prices);

/// Stands in for a private cost: the quadratic that agrees with the last report, with the coupling
/// spread evenly over the other players.
class ReportedCost final : public Cost {
 public:
  ReportedCost(Block own, std::size_t dimension);

  void update(CostReport report, VectorView at);

  double value(VectorView x) override;
  void gradient(VectorView x, std::span<double> own) override;
  void hessian(VectorView x, std::span<double> own_by_own) override;
  void jacobian(VectorView x, std::span<double> own_by_all) override;
  [[nodiscard]] bool is_quadratic() const override { return false; }
  [[nodiscard]] CostAccess access() const override { return CostAccess::kReport; }
  std::vector<Rounding> rounding(VectorView x) override;

 private:
  [[nodiscard]] double slope(std::size_t row, std::size_t coordinate) const;
  [[nodiscard]] double gradient_entry(std::size_t row, VectorView x) const;

  Block own_;
  Vector at_;
  CostReport report_;
};

}  // namespace nashnet
