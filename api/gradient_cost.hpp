#pragma once

#include <nashnet/nashnet.hpp>

#include "core/game/cost.hpp"
#include "core/game/layout.hpp"

namespace nashnet {

/// A cost of which only the gradient is known. Its second derivatives, which serve to choose gains
/// and to verify but are never descended along, are differences of that gradient.
class GradientCost final : public Cost {
 public:
  GradientCost(api::Gradient gradient, Block own);

  double value(VectorView /*x*/) override { return kNotANumber; }
  void gradient(VectorView x, std::span<double> own) override { gradient_(x, own); }
  void curvature(VectorView x, std::span<double> own_by_own) override;
  void jacobian(VectorView x, std::span<double> own_by_all) override;
  [[nodiscard]] bool is_quadratic() const override { return false; }

 private:
  void differentiate(VectorView x, Block columns, std::span<double> own_by_columns);

  api::Gradient gradient_;
  Block own_;
};

}  // namespace nashnet
