#pragma once

#include "coordinator/supervisor.hpp"

namespace nashnet {

/// What a convergence check has shown of a run.
struct Observation {
  Sample sample;
  Residuals residuals;
  NamedValues settings;
  std::vector<Vector> plant_states;  ///< One a player.
};

Sample make_sample(const Check& check, std::span<const Iterate> iterates, Traffic traffic,
                   Seconds elapsed);

/// Adds the answer of the run's last observation to `summary`.
void add_answer(Summary& summary, const Observation& last, const Scenario& scenario,
                const Costs& costs);

}  // namespace nashnet
