#include "core/graph/laplacian_solver.hpp"

#include <algorithm>
#include <utility>

#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

constexpr int kMaxIterations = 2000;
constexpr double kEnergyTolerance = 1e-20;

/// Differences first: a region at one high potential must not drown its weak links in rounding.
Vector currents_under(const Chain& chain, const Vector& potentials) {
  Vector currents(chain.size());
  for (std::size_t state = 0; state < chain.size(); ++state) {
    double current = 0;
    for (const Rate& rate : chain[state]) {
      current += rate.value * (potentials[state] - potentials[rate.to]);
    }
    currents[state] = current;
  }
  return currents;
}

}  // namespace

LaplacianSolver::LaplacianSolver(const Chain& symmetric) : reduction_(reduce(symmetric)) {
  for (Chain chain = reduction_.core; chain.size() > 1;) {
    Level level{Vector(chain.size()), group_by_strength(chain)};
    std::transform(chain.begin(), chain.end(), level.degrees.begin(), total_rate);
    chain = coarsen(chain, level.grouping, Vector(chain.size(), 1));
    levels_.push_back(std::move(level));
  }
  if (levels_.empty()) return;
  const Vector& degrees = levels_.front().degrees;
  ground_ =
      static_cast<std::size_t>(std::max_element(degrees.begin(), degrees.end()) - degrees.begin());
}

Vector LaplacianSolver::solve(Vector currents) const {
  remove_mean(currents);
  for (const ReducedChain::Step& step : reduction_.steps) {
    for (const Rate& rate : step.out) {
      currents[rate.to] += currents[step.state] * (rate.value / step.total);
    }
  }

  Vector potentials(currents.size());
  if (!levels_.empty()) {
    Vector core;
    for (const std::size_t state : reduction_.kept) core.push_back(currents[state]);
    core = solve_core(std::move(core));
    for (std::size_t k = 0; k < core.size(); ++k) potentials[reduction_.kept[k]] = core[k];
  }

  for (auto step = reduction_.steps.rbegin(); step != reduction_.steps.rend(); ++step) {
    double pull = currents[step->state];
    for (const Rate& rate : step->out) pull += rate.value * potentials[rate.to];
    potentials[step->state] = pull / step->total;
  }
  remove_mean(potentials);
  return potentials;
}

Vector LaplacianSolver::solve_core(Vector residual) const {
  Vector potentials(residual.size());
  Vector direction = precondition(residual);
  double energy = dot(residual, direction);
  const double goal = kEnergyTolerance * energy;
  for (int iteration = 0; iteration < kMaxIterations && energy > goal; ++iteration) {
    const Vector currents = currents_under(reduction_.core, direction);
    const double length = energy / dot(direction, currents);
    add_scaled(potentials, length, direction);
    add_scaled(residual, -length, currents);
    Vector downhill = precondition(residual);
    const double previous_energy = std::exchange(energy, dot(residual, downhill));
    add_scaled(downhill, energy / previous_energy, direction);
    direction = std::move(downhill);
  }
  return potentials;
}

Vector LaplacianSolver::precondition(Vector residual) const {
  residual[ground_] = 0;
  residual[ground_] = -sum_of(residual);
  Vector potentials = scale_by_levels(residual, 0);
  const double offset = potentials[ground_];
  for (double& potential : potentials) potential -= offset;
  return potentials;
}

// Diagonal scaling on every level, added up: each weak cut is some level's diagonal.
Vector LaplacianSolver::scale_by_levels(const Vector& residual, std::size_t depth) const {
  if (depth == levels_.size()) return {0.0};
  const auto& [degrees, grouping] = levels_[depth];
  Vector coarse(grouping.groups);
  for (std::size_t k = 0; k < residual.size(); ++k) coarse[grouping.group_of[k]] += residual[k];
  coarse = scale_by_levels(coarse, depth + 1);
  Vector scaled(residual.size());
  for (std::size_t k = 0; k < residual.size(); ++k) {
    scaled[k] = residual[k] / degrees[k] + coarse[grouping.group_of[k]];
  }
  return scaled;
}

}  // namespace nashnet
