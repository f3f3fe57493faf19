#pragma once

#include <optional>

#include "core/scenario.hpp"
#include "core/verdict/residuals.hpp"

namespace nashnet {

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
  double caution = 1;           ///< How many times smaller than the fastest the step is to be.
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
Tuning tune(const Scenario& scenario, const Costs& costs, const Digraph& graph, VectorView x,
            const LocalCurvature& local, const TuningRequest& request);

/// The mean age, in rounds, of the latest message that has come over a link.
double staleness(const NetworkOptions& network);

}  // namespace nashnet
