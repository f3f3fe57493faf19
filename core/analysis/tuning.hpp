#pragma once

#include <optional>

#include "core/analysis/measure.hpp"
#include "core/scenario.hpp"

namespace nashnet {

/// What the gains depend on in the game, at the point where the players stand.
struct Terrain {
  /// Each coordinate's own curvature, raised where it is so flat that a step would overshoot.
  Vector stiffness;
  std::vector<bool> pinned;  ///< The coordinate's gradient presses it against a bound.
};

Terrain terrain_at(const Game& game, const Costs& costs, const Measure& now);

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
            const Terrain& terrain, const TuningRequest& request);

/// The mean age, in rounds, of the latest message that has come over a link.
double staleness(const NetworkOptions& network);

}  // namespace nashnet
