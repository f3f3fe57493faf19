#pragma once

#include <vector>

#include "core/game/local_problem.hpp"
#include "core/numerics/linear_algebra.hpp"

namespace nashnet::relay {

/// How a player's gradient depends on the other players' decisions. Every coordinate is measured
/// in its entry of `scales`, so that decisions in different units can be added up.
class Coupling {
 public:
  Coupling(LocalProblem& problem, std::size_t dimension);

  /// Called at each step. A cost that has to be differenced is read only now and then.
  void update(VectorView estimate);

  /// Adds a positive semidefinite bound on the coupling, in which the column of coordinate k counts
  /// `weights[k]` times. For a scalar decision it is sum(weights * |J| * scales) / own scale.
  void add_bound(VectorView scales, VectorView weights, SquareMatrix& metric) const;
  /// For each own coordinate, the sum of |J| * scales along its row, and that sum weighted by
  /// `ages`.
  void sum_rows(VectorView scales, VectorView ages, Vector& sums, Vector& aged_sums) const;

  template <class Archive>
  void fields(Archive& archive) {
    archive(steps_until_read_, entries_);
  }
  [[nodiscard]] bool is_valid() const;

 private:
  struct Entry {
    std::size_t row = 0;
    std::size_t column = 0;
    double slope = 0;

    template <class Archive>
    void fields(Archive& archive) {
      archive(row, column, slope);
    }
  };

  Cost* cost_;
  Block own_;
  std::size_t dimension_;
  std::vector<Entry> entries_;  ///< Those that are not zero, column by column.
  std::size_t steps_until_read_ = 0;
  Vector jacobian_;
};

}  // namespace nashnet::relay
