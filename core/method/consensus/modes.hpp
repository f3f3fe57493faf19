#pragma once

#include <optional>
#include <vector>

#include "core/method/consensus/gains.hpp"
#include "core/numerics/eigenvalues.hpp"
#include "core/verdict/jacobian.hpp"

namespace nashnet::consensus {

/// Near a point, a round multiplies the players' errors by I - step * T. Each eigenvalue mu of T is
/// a mode, which shrinks by |1 - step * mu| a round. A list of modes holds the slowest and the
/// fastest, which between them decide the pace; it is empty if they could not be found.
using Modes = std::vector<Complex>;

/// M = diag(xi) L, or L itself under `balance: none`, over its largest diagonal entry.
struct Mixing {
  Mixing(const Digraph& graph, Balance balance);

  [[nodiscard]] Modes modes() const;
  /// Computed when it is first asked for.
  [[nodiscard]] const SquareMatrix& group_inverse() const;

  std::vector<std::vector<Neighbour>> pulls;  ///< Minus the entries off the diagonal, by row.
  double busiest = 0;                         ///< That largest diagonal entry.
  Vector influence;                           ///< The left null vector, summing to 1.

 private:
  mutable std::optional<SquareMatrix> group_inverse_;
};

/// The game near a point, with the coordinates that rest on a bound held there.
class LocalGame {
 public:
  LocalGame(const Layout& layout, Jacobian jacobian, std::vector<bool> active_set);

  /// Of gradient play, whose T is the Jacobian.
  [[nodiscard]] Modes modes() const;
  [[nodiscard]] bool is_singular() const { return is_singular_; }

 private:
  friend class ConsensusModel;

  /// Solves with the Jacobian, whose pinned rows are those of the identity.
  [[nodiscard]] Vector solve(VectorView right) const { return solver_->solve(right); }
  [[nodiscard]] Modes join(const Modes& fast, const Modes& inverse_of_slow) const;

  Jacobian jacobian_;
  std::vector<bool> active_set_;
  std::vector<PlayerIndex> owners_;
  std::optional<LinearSolver> solver_;
  bool is_singular_ = false;
};

/// The consensus rule near a point. The errors are a table with a row for each player's estimate,
/// and T adds `gain` * M times that table to each player's gradient in its own entries.
class ConsensusModel {
 public:
  /// Both arguments outlive the model.
  ConsensusModel(const LocalGame& game, const Mixing& mixing);

  /// `gain` is alpha, in the units to which the game and the mixing are scaled.
  [[nodiscard]] Modes modes(double gain) const;

 private:
  [[nodiscard]] Modes fast_modes(double gain) const;
  [[nodiscard]] std::vector<std::uint32_t> stiffest_columns(double gain) const;
  [[nodiscard]] Vector invert(VectorView table, double gain) const;
  [[nodiscard]] Vector invert_in_agreement(VectorView common, double gain) const;

  const LocalGame& game_;
  const Mixing& mixing_;
  std::size_t players_;
  std::size_t width_;
  const SquareMatrix& resistance_;  ///< The group inverse of M.
  SquareMatrix lagged_jacobian_;    ///< Each entry times the resistance between its two owners.
};

}  // namespace nashnet::consensus
