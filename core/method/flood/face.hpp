#pragma once

#include <vector>

#include "core/game/game.hpp"

namespace nashnet::flood {

/// The left side of `constraint` at `x`.
double left_side(const Constraint& constraint, VectorView x);

/// The part of the feasible set on which some coordinates stay at a bound and some shared
/// constraints hold with equality. With A those constraints' rows and G the diagonal matrix of
/// `gains`, it keeps the factors L D L' of A G A'.
class Face {
 public:
  /// `gains` is zero for the coordinates that stay at a bound. `shared` outlives the face.
  Face(const std::vector<Constraint>& shared, std::vector<std::size_t> rows, Vector gains);

  /// The change in the rows' multipliers that removes `excess` from their left sides. A row that
  /// depends on earlier ones asks for a very large change, unless what they leave of its excess
  /// is within `noise`. All three have one entry a row.
  [[nodiscard]] Vector multipliers_for(Vector excess, VectorView noise) const;
  /// Keeps only the part of `move` that stays on the face.
  void flatten(Vector& move) const;

  bool operator==(const Face& other) const {
    return rows_ == other.rows_ && gains_ == other.gains_;
  }

 private:
  void factor_row(std::size_t i);

  const std::vector<Constraint>& shared_;
  std::vector<std::size_t> rows_;
  Vector gains_;
  std::vector<Vector> lower_;  ///< Row i has the i entries of L left of the diagonal.
  Vector pivots_;
  std::vector<bool> is_dependent_;
};

}  // namespace nashnet::flood
