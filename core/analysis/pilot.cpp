#include "core/analysis/pilot.hpp"

#include <algorithm>

#include "core/analysis/linear_algebra.hpp"
#include "core/graph/spectrum.hpp"

namespace nashnet {

struct Pilot::State {
  const Scenario& scenario;
};

Pilot::Pilot(const Scenario& scenario, const Costs& /*costs*/)
    : state_(std::make_unique<State>(State{scenario})) {}
Pilot::~Pilot() = default;

GainChoice Pilot::choose(const Digraph& graph, const Measure& now) {
  const MethodOptions& method = state_->scenario.method;
  if (!method_kind(method.name).uses_step) return {};
  if (method.alpha && method.step) return {.gains = {*method.alpha, *method.step, *method.step}};
  const Vector xi = left_null_vector(graph);
  double pull = 1e-300;
  double degree = 1e-300;
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    pull = std::max(pull, xi[player] * graph.in_degree(player));
    degree = std::max(degree, graph.in_degree(player));
  }
  const double step = method.step.value_or(0.5 / largest_magnitude(now.curvature));
  return {.gains = {method.alpha.value_or(0.8 / (step * pull)), step, 0.5 / degree, 0.8}};
}

GainChoice Pilot::choose_again(const Digraph& graph, const Measure& now) {
  return choose(graph, now);
}

Advice Pilot::watch(const Measure& now) {
  if (now.undefined) return {Advice::Kind::kDiverged, "the estimates overflowed; lower the step"};
  if (now.error() > state_->scenario.stop.tolerance) return {};
  if (now.non_convex) return {Advice::Kind::kStalled, "a cost is not convex here"};
  return {Advice::Kind::kConverged, "residual and disagreement are within the tolerance"};
}

Vector Pilot::save() const { return {}; }
void Pilot::load(VectorView /*state*/) {}

}  // namespace nashnet
