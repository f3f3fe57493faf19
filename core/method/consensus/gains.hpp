#pragma once

#include <optional>

#include "core/method/registry.hpp"

// The options and gains of the paper's two rules, consensus and gradient play.
namespace nashnet::consensus {

/// What stands for xi_i in the mixing weight: the estimator, the true value, or 1.
enum class Balance : std::uint8_t { kEstimated, kExact, kNone };

OptionSpec alpha_option();
OptionSpec step_option();
OptionSpec balance_option();

struct Options {
  explicit Options(const MethodOptions& method);

  /// Whether every gain is given, which makes the run exact Euler.
  [[nodiscard]] bool has_fixed_gains() const { return (!mixes || alpha) && step; }

  bool mixes;                   ///< Gradient play does not, and so has no alpha.
  std::optional<double> alpha;  ///< Absent: automatic, or the theorem's.
  bool alpha_from_theorem;
  std::optional<double> step;  ///< Absent: automatic.
  Balance balance;
};

struct Gains {
  double alpha = 0;
  double step = 0;
  /// The xi-estimator's own step. Exact Euler has it equal to `step`.
  double xi_step = 0;
  /// The most of its estimate that a player gives up to its neighbours in one round:
  /// step * alpha * xi_i * in-degree is cut to this. Exact Euler has no cap.
  double mixing_cap = kInfinity;
  /// What multiplies `step` in each coordinate's gradient step; empty if nothing does. A player is
  /// told those of its own coordinates.
  Vector step_scales;
  double exact_xi = 0;  ///< One player's entry of xi, under `balance: exact` only.

  [[nodiscard]] bool is_exact_euler() const { return mixing_cap == kInfinity; }
  /// What the owner of `own` is told. The least of its scales goes into its step and out of its
  /// alpha, which is all that a player with one coordinate needs to know.
  [[nodiscard]] Gains of_player(Block own) const;
  /// The step in each of a player's coordinates. Throws RunError if the scales do not fit.
  [[nodiscard]] Vector steps(std::size_t size) const;

  [[nodiscard]] NamedVectors to_parameters() const;
  static Gains from_parameters(const NamedVectors& parameters);
};

}  // namespace nashnet::consensus
