#include "core/graph/stationary.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kCoarsestSize = 60;
constexpr int kSweeps = 4;
constexpr int kCyclesPerRestart = 40;
constexpr int kMaxRestarts = 60;
constexpr double kSettled = 2e-14;
constexpr double kNearlyLinear = 0.1;

/// Extends the core's masses to the removed states, and scales all to a sum of 1.
Vector substitute_back(const ReducedChain& reduction, VectorView core_mass) {
  // Masses can outgrow a double before they are scaled.
  constexpr long double kHuge = 1e300L;
  std::vector<long double> mass(reduction.kept.size() + reduction.steps.size());
  for (std::size_t k = 0; k < core_mass.size(); ++k) mass[reduction.kept[k]] = core_mass[k];
  for (auto step = reduction.steps.rbegin(); step != reduction.steps.rend(); ++step) {
    for (const Rate& rate : step->in) mass[step->state] += mass[rate.to] * rate.value / step->total;
    if (mass[step->state] > kHuge) {
      for (long double& entry : mass) entry /= kHuge;
    }
  }
  const long double total = std::accumulate(mass.begin(), mass.end(), 0.0L);
  Vector scaled(mass.size());
  std::transform(mass.begin(), mass.end(), scaled.begin(), [&](long double entry) {
    return std::max(static_cast<double>(entry / total), std::numeric_limits<double>::min());
  });
  return scaled;
}

/// Moves each mass halfway, in logarithms, to where it would balance its inflow.
void smooth(const Chain& chain, Vector& mass) {
  Vector outflow(chain.size());
  std::transform(chain.begin(), chain.end(), outflow.begin(), total_rate);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    Vector inflow(chain.size());
    for (std::size_t state = 0; state < chain.size(); ++state) {
      for (const Rate& rate : chain[state]) inflow[rate.to] += mass[state] * rate.value;
    }
    for (std::size_t state = 0; state < chain.size(); ++state) {
      const double balanced = std::max(inflow[state] / outflow[state], kSmallestRate);
      mass[state] = std::sqrt(mass[state]) * std::sqrt(balanced);
    }
  }
}

/// Multilevel aggregation: smoothing settles neighbours, and coarser chains settle whole regions.
class Multilevel {
 public:
  /// Groups states by the flows under `mass`, then keeps the groups, so that cycles are one map.
  Multilevel(const Chain& chain, const Vector& mass) : chain_(&chain) {
    Chain level = chain;
    for (Vector level_mass = mass; level.size() > kCoarsestSize;) {
      groupings_.push_back(group_by_strength(level));
      level = coarsen(level, groupings_.back(), level_mass);
      level_mass.assign(level.size(), 1);
    }
  }

  void cycle(Vector& mass) const {
    improve(*chain_, 0, mass);
    const double total = sum_of(mass);
    for (double& entry : mass) entry = std::max(entry / total, kSmallestRate);
  }

 private:
  void improve(const Chain& chain, std::size_t depth, Vector& mass) const {
    if (depth == groupings_.size()) {
      mass = substitute_back(reduce(chain), Vector{1.0});
      return;
    }
    const Grouping& grouping = groupings_[depth];
    smooth(chain, mass);
    Vector factor(grouping.groups, 1);
    improve(coarsen(chain, grouping, mass), depth + 1, factor);
    for (std::size_t state = 0; state < mass.size(); ++state) {
      mass[state] = std::max(mass[state] * factor[grouping.group_of[state]], kSmallestRate);
    }
    smooth(chain, mass);
  }

  const Chain* chain_;
  std::vector<Grouping> groupings_;
};

/// Anderson's extrapolation of a fixed-point iteration, which removes its few slowest modes.
class Extrapolator {
 public:
  /// Takes where a cycle led and how far it moved; returns where the next should start.
  Vector next(Vector image, const Vector& move) {
    if (!last_.move.empty()) remember({image, move});
    last_ = {image, move};
    for (const Sample& known : basis_) add_scaled(image, -dot(known.move, move), known.image);
    return image;
  }

 private:
  struct Sample {
    Vector image;
    Vector move;

    void subtract(double factor, const Sample& other) {
      add_scaled(image, -factor, other.image);
      add_scaled(move, -factor, other.move);
    }
  };

  void remember(Sample change) {
    change.subtract(1, last_);
    for (const Sample& known : basis_) change.subtract(dot(known.move, change.move), known);
    const double length = std::sqrt(dot(change.move, change.move));
    if (length == 0) return;
    divide(change.image, length);
    divide(change.move, length);
    basis_.push_back(std::move(change));
  }

  Sample last_;
  std::vector<Sample> basis_;  // Differences of samples, with orthonormal moves.
};

/// Improves `mass`, measuring each entry relative to itself. Returns whether it has settled.
bool settle(const Chain& chain, Vector& mass) {
  const Multilevel multilevel(chain, mass);
  const Vector unit = mass;
  Extrapolator extrapolator;
  Vector relative(mass.size(), 1);
  for (int cycle = 0; cycle < kCyclesPerRestart; ++cycle) {
    std::transform(unit.begin(), unit.end(), relative.begin(), mass.begin(), std::multiplies());
    multilevel.cycle(mass);
    Vector image(mass.size());
    std::transform(mass.begin(), mass.end(), unit.begin(), image.begin(), std::divides());
    Vector move = image;
    add_scaled(move, -1, relative);
    const double typical_move = std::sqrt(dot(move, move) / static_cast<double>(move.size()));
    if (typical_move < kSettled) return true;
    relative = typical_move < kNearlyLinear ? extrapolator.next(image, move) : image;
    if (*std::min_element(relative.begin(), relative.end()) <= 0) return false;
    // Far from the answer, groups chosen by these flows are soon out of date.
    if (typical_move >= kNearlyLinear && cycle >= 3) return false;
  }
  return false;
}

}  // namespace

Vector stationary_distribution(const Chain& chain) {
  const ReducedChain reduction = reduce(chain);
  Vector mass(reduction.core.size(), 1 / static_cast<double>(reduction.core.size()));
  for (int restart = 0; restart < kMaxRestarts; ++restart) {
    if (mass.size() == 1 || settle(reduction.core, mass)) return substitute_back(reduction, mass);
  }
  throw InputError(
      "xi cannot be computed accurately for this graph; if its weights span many orders of "
      "magnitude, try unit_weights");
}

}  // namespace nashnet
