#pragma once

#include <span>

#include "core/numerics/sparse_rows.hpp"

namespace nashnet {

/// A symmetric linear system whose matrix is a positive diagonal plus outer products. With few of
/// them it takes time linear in the dimension, by Goldfarb and Scheinberg's product-form Cholesky
/// factorisation; otherwise it is factored as a dense L D L'.
class LowRankSystem {
 public:
  void reset(VectorView diagonal);
  /// Adds weight * row * row'.
  void add(double weight, SparseView row);

  /// False if the matrix is not positive definite.
  [[nodiscard]] bool factor();
  /// Factors it without the products whose weight is negative, which cannot fail.
  void factor_positive_part();
  void solve(std::span<double> right) const;

 private:
  bool factor(bool keeps_negative);
  bool factor_product_form(bool keeps_negative);
  bool append_factor(double weight, SparseView row);
  bool factor_dense(bool keeps_negative);
  void solve_lower(std::span<double> right) const;

  Vector diagonal_;
  Vector negative_diagonal_;
  OuterProducts products_;

  bool is_dense_ = false;
  Vector pivots_;
  /// Dense: the unit triangle, row by row. Otherwise p and beta of each factor I + tril(p beta').
  Vector factors_;
};

}  // namespace nashnet
