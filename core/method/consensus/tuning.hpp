#pragma once

#include <optional>

#include "core/method/consensus/gains.hpp"
#include "core/verdict/constants.hpp"
#include "core/verdict/residuals.hpp"

namespace nashnet::consensus {

/// What the gains depend on in the game, at the point where the players stand.
struct LocalCurvature {
  /// Each coordinate's own curvature, raised where it is so flat that a step would overshoot.
  Vector stiffness;
  std::vector<bool> active_set;  ///< The coordinate's gradient presses it against a bound.
};

LocalCurvature local_curvature_at(const Game& game, const Costs& costs, const Residuals& now);

struct TuningRequest {
  std::optional<double> alpha;  ///< To be kept, if given.
  std::optional<double> step;   ///< Likewise.
  double step_divisor = 1;      ///< How many times smaller than the fastest the step is to be.
};

struct Tuning {
  enum class Outlook : std::uint8_t {
    kUnknown,  ///< The game is too large or too flat to model.
    kConverges,
    kStepTooLarge,
    kAlphaTooSmall,
    kGameRepels,  ///< Even players who knew all decisions would be driven away.
  };

  Gains gains;
  Outlook outlook = Outlook::kUnknown;
  /// The rounds in which the error falls e-fold; a mere time scale unless the run converges.
  double time_constant = 0;
  double largest_step = kInfinity;  ///< That is stable at this alpha.
  double load = 0;  ///< The most of its estimate that a player gives up in a round, once settled.
};

/// The gains under which the rule, linearised at `x`, converges fastest.
Tuning fastest_gains(const Scenario& scenario, const Costs& costs, const Digraph& graph,
                     VectorView x, const LocalCurvature& local, const TuningRequest& request);

/// The alpha above which the paper proves convergence: (l^2 / monotonicity + l) / lambda2, where l
/// is the larger Lipschitz constant. Infinite unless the game is strongly monotone.
double alpha_bound(const GameConstants& constants, const Digraph& graph, Balance balance,
                   std::optional<double> known_lambda2 = std::nullopt);

}  // namespace nashnet::consensus
