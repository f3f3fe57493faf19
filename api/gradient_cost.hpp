#pragma once

#include <nashnet/nashnet.hpp>

#include "api/agent.hpp"

namespace nashnet {

/// A cost of which only the gradient is known. Its second derivatives, which serve to choose gains
/// and to verify but are never descended along, are differences of that gradient.
class GradientCost : public Cost {
 public:
  GradientCost(api::Gradient gradient, Block own);

  double value(VectorView /*x*/) override { return kNotANumber; }
  void gradient(VectorView x, std::span<double> own) override;
  void hessian(VectorView x, std::span<double> own_by_own) override;
  void jacobian(VectorView x, std::span<double> own_by_all) override;
  [[nodiscard]] bool is_quadratic() const override { return false; }
  [[nodiscard]] CostAccess access() const override { return CostAccess::kGradient; }
  [[nodiscard]] bool is_defined_everywhere() const override { return false; }
  /// Only a gradient that is not finite shows where the domain ends.
  bool is_reachable(VectorView from, VectorView to) override;

 private:
  /// For each coordinate, the first step that is tried for a second derivative.
  virtual Vector difference_steps(VectorView x);
  void differentiate(VectorView x, Block columns, std::span<double> own_by_columns);

  VectorView evaluate(VectorView x);

  api::Gradient gradient_;
  Block own_;
  // A step is tested at the point where the next round needs the gradient.
  Vector last_point_;
  Vector last_gradient_;
};

/// The power of two to which a step from `entry` is proportional, where the largest magnitude of
/// any coordinate is `size`.
double difference_scale(double entry, double size);

CostMaker cost_from_gradient(api::Gradient gradient);

}  // namespace nashnet
