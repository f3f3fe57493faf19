#include "core/method/controller.hpp"

#include <algorithm>

#include "core/graph/structure.hpp"

namespace nashnet {

TuningResult Controller::tune(const Digraph& /*graph*/, const Residuals& /*now*/,
                              const Progress& /*progress*/) {
  // A schedule that repeats is judged as a whole.
  return {.is_new_attempt = !scenario_.schedule.repeat_every};
}

bool Controller::wants_retuning(std::optional<Trouble> /*trouble*/, const Residuals& /*now*/,
                                const Progress& /*progress*/) {
  return false;
}

TuningResult Controller::retune(const Digraph& graph, const Residuals& now,
                                const Progress& progress) {
  return tune(graph, now, progress);
}

NamedVectors Controller::parameters(const Digraph& /*graph*/, PlayerIndex /*player*/) const {
  return {};
}

Expectations Controller::expectations(const Digraph& graph, const Residuals& /*now*/) const {
  return {.window = 30 * propagation_time(graph)};
}

double Controller::propagation_time(const Digraph& graph) const {
  double& time = propagation_times_[&graph];
  if (time == 0) {
    time = static_cast<double>(diameter(graph) + 2) * (1 + 2 * staleness(scenario_.network));
  }
  return time;
}

double staleness(const NetworkOptions& network) {
  // A sender that is idle might as well have lost its message.
  const double loss = network.activity
                          ? 1 - (1 - network.loss) * std::ranges::min(*network.activity)
                          : network.loss;
  const auto delays = static_cast<double>(network.delay + 1);
  double mean = 0;
  double none_newer = 1;
  for (Round age = 0; age < network.delay && none_newer > 1e-9; ++age) {
    none_newer *= 1 - (1 - loss) * static_cast<double>(age + 1) / delays;
    mean += none_newer;
  }
  return mean + none_newer * loss / (1 - loss);
}

}  // namespace nashnet
