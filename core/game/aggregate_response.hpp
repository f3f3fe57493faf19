#pragma once

#include <span>

#include "core/game/local_problem.hpp"
#include "core/game/tape.hpp"

namespace nashnet {

/// A player's answer to the totals of an aggregative game: the decision that is its best response
/// if the totals, its own terms included, have these values. Where all answers add up to the totals
/// that they answer, they are a Nash equilibrium.
class AggregateResponse {
 public:
  /// `problem`, which outlives this, reads the own coordinates and then the others' sums. So does
  /// `start`.
  AggregateResponse(LocalProblem& problem, const Program& summands, VectorView start);

  [[nodiscard]] std::size_t sums() const { return start_.size() - size_; }
  /// The player's terms of the sums.
  void summands(VectorView decision, std::span<double> terms);
  /// Searches from `decision`, and overwrites it. False, with NaN in it, if the cost is undefined.
  bool respond(VectorView totals, std::span<double> decision);
  /// Whether the cost is defined there, and on the start's side of every pole.
  bool is_defined_at(VectorView totals, VectorView decision);
  /// The length of the last step of that search, in each coordinate's units; 0 if one step is
  /// exact.
  [[nodiscard]] Vector last_move() const;

 private:
  /// Completes `x` from its own coordinates, and gives the gradient there.
  bool evaluate(VectorView totals, Vector& x, Vector& gradient);
  void choose_steps(VectorView totals, Vector x, const Vector& gradient);
  bool iterate(VectorView totals, Vector& x, Vector& gradient);

  LocalProblem& problem_;
  std::size_t size_;
  Tape summands_;
  Vector start_;
  Vector steps_;
  bool is_affine_;  ///< The gradient is, so the steps never change.
  bool is_diagonal_ = false;
  bool is_symmetric_ = true;
  double last_move_ = 0;  ///< Of the coordinates over the roots of their steps.
};

/// Units for the coordinates of a square matrix, stored row by row, in which its diagonal entries
/// are equal. All 1 if they are unfit to tell, being small beside the rest.
Vector jacobi_units(VectorView matrix, std::size_t size);

/// How far to move `total` for a finite difference. `size` is that of the largest total. Players
/// respond to a sum more strongly, or to a mean less, the more they are: this suits both.
double probe_length(double total, double size, std::size_t players);

}  // namespace nashnet
