#pragma once

#include "core/game/domain.hpp"

namespace nashnet {

/// What the costs of all programs have in common: a domain, and perhaps no value.
class FormulaCost : public Cost {
 public:
  FormulaCost(const Program& program, Block own)
      : domain_(program, own), own_size_(own.size), is_gradient_(is_gradient(program)) {}

  [[nodiscard]] CostAccess access() const final {
    return is_gradient_ ? CostAccess::kGradient : CostAccess::kFormula;
  }
  [[nodiscard]] bool is_defined_everywhere() const final { return domain_.is_defined_everywhere(); }
  bool is_reachable(VectorView from, VectorView to) final { return domain_.is_reachable(from, to); }
  double step_limit(VectorView from, VectorView to, Movers movers) final {
    return domain_.step_limit(from, to, movers);
  }

 protected:
  /// A gradient that is given outright need not be that of any function.
  void make_symmetric(std::span<double> hessian) const {
    for (std::size_t row = 0; is_gradient_ && row < own_size_; ++row) {
      for (std::size_t column = 0; column < row; ++column) {
        double& below = hessian[row * own_size_ + column];
        double& above = hessian[column * own_size_ + row];
        below = above = (below + above) / 2;
      }
    }
  }

 private:
  Domain domain_;
  std::size_t own_size_;
  bool is_gradient_;
};

}  // namespace nashnet
