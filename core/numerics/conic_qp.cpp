#include "core/numerics/conic_qp.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

using Row = ConicQp::Row;

constexpr double kRounding = 4e-16;
/// A low penalty finds the active set in few steps, and a high one gains digits.
constexpr double kColdPenalty = 1e2;
constexpr double kWarmPenalty = 1e5;
constexpr double kPenaltyGrowth = 1e2;
constexpr double kLargestPenalty = 1e8;
/// The curvature that is lent to a variable with none. Penalty over this must be under 1e16.
constexpr double kProximalWeight = 1e-5;
/// A Newton step is wrong by about penalty * rounding of itself, so a longer one is refined.
constexpr double kRefinedStep = 1e-7;
/// Rows that stay broken by this share of the problem's size cannot hold.
constexpr double kInfeasible = 1e-9;
constexpr int kUpdates = 60;
constexpr int kUpdatesWithoutProgress = 4;
constexpr int kNewtonSteps = 300;
constexpr int kLineSearchSteps = 60;

}  // namespace

bool ConicQpSolver::solve(const ConicQp& problem, std::span<double> multipliers) {
  problem_ = &problem;
  multipliers_ = multipliers;
  prepare();
  const bool is_warm = std::ranges::any_of(multipliers, [](double m) { return m != 0; });
  double penalty = is_warm ? kWarmPenalty : kColdPenalty;
  Residual now;
  double least = kInfinity;
  for (int update = 0, idle = 0; update < kUpdates && idle < kUpdatesWithoutProgress; ++update) {
    set_penalty(penalty);
    const double last_move = minimise();
    now = residual();
    std::ranges::copy(projected_, multipliers.begin());
    centre_ = step_;
    if (now.is_rounding && last_move <= kRefinedStep * scale()) break;
    idle = penalty < kLargestPenalty || now.distance < 0.99 * least ? 0 : idle + 1;
    least = std::min(least, now.distance);
    penalty = std::min(penalty * kPenaltyGrowth, kLargestPenalty);
  }
  for (const auto& [row, end, kind] : groups_) {
    const double value = kind == Row::kEquality ? std::abs(values_[row]) : values_[row];
    if (lengths_[row] == 0 && value > 0) return false;
  }
  return now.is_rounding || now.distance <= kInfeasible * scale();
}

void ConicQpSolver::prepare() {
  const ConicQp& problem = *problem_;
  const std::size_t size = problem.linear.size();
  if (size != step_.size()) accumulator_ = SparseAccumulator(size);
  for (Vector* each : {&units_, &diagonal_, &centre_, &step_, &gradient_, &direction_}) {
    each->assign(size, 0);
  }
  for (std::size_t k = 0; k < size; ++k) {
    units_[k] = std::sqrt(problem.metric[k]);
    diagonal_[k] = std::max(problem.diagonal[k], kProximalWeight * problem.metric[k]);
  }
  values_ = problem.offsets;
  for (Vector* each : {&lengths_, &penalties_, &rates_, &shifted_, &projected_}) {
    each->assign(values_.size(), 0);
  }
  groups_.clear();
  for (std::size_t row = 0; row < values_.size(); ++row) {
    if (problem.kinds[row] != Row::kConeTail) groups_.push_back({row, row, problem.kinds[row]});
    ++groups_.back().end;
    double square = 0;
    for (const auto& [k, value] : problem.rows[row]) square += value * value / problem.metric[k];
    double& length = lengths_[groups_.back().first];
    if (square > 1e-280) length = std::max(length, std::sqrt(square));
  }
  for (const Group& group : groups_) {
    for (std::size_t row = group.first; row < group.end; ++row) {
      lengths_[row] = lengths_[group.first];
      if (lengths_[row] == 0) multipliers_[row] = 0;
    }
  }
  regions_.assign(groups_.size(), Region::kInactive);
}

void ConicQpSolver::set_penalty(double penalty) {
  for (std::size_t row = 0; row < lengths_.size(); ++row) {
    if (lengths_[row] > 0) penalties_[row] = penalty / (lengths_[row] * lengths_[row]);
  }
}

ConicQpSolver::Region ConicQpSolver::project(const Group& group, double length) {
  const auto [first, end, kind] = group;
  for (std::size_t row = first; row < end; ++row) {
    projected_[row] = shifted_[row] =
        multipliers_[row] + penalties_[row] * (values_[row] + length * rates_[row]);
  }
  const double head = shifted_[first];
  if (kind == Row::kEquality || (kind == Row::kInequality && head > 0)) return Region::kActive;
  if (kind == Row::kInequality) {
    projected_[first] = 0;
    return Region::kInactive;
  }
  const double tail = norm(VectorView(shifted_).subspan(first + 1, end - first - 1));
  if (tail < head) return Region::kActive;
  const double radius = std::max(0.0, (head + tail) / 2);
  projected_[first] = radius;
  for (std::size_t row = first + 1; row < end; ++row)
    projected_[row] *= radius > 0 ? radius / tail : 0;
  return radius > 0 ? Region::kBoundary : Region::kInactive;
}

bool ConicQpSolver::project_all(double length) {
  bool has_changed = false;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const Region region = project(groups_[g], length);
    has_changed |= region != regions_[g] || region == Region::kBoundary;
    regions_[g] = region;
  }
  return has_changed;
}

double ConicQpSolver::minimise() {
  project_all(0);
  double move = 0;
  for (int steps = 0; steps < kNewtonSteps; ++steps) {
    find_direction();
    const bool is_exact = !project_all(1);
    const double length = is_exact ? 1 : line_search();
    move = 0;
    for (std::size_t k = 0; k < step_.size(); ++k) {
      step_[k] += length * direction_[k];
      move = std::max(move, std::abs(direction_[k]) * units_[k]);
    }
    for (std::size_t row = 0; row < values_.size(); ++row) values_[row] += length * rates_[row];
    if (is_exact || !(length * move > 16 * kRounding * scale())) break;
  }
  return move;
}

void ConicQpSolver::find_direction() {
  const ConicQp& problem = *problem_;
  for (std::size_t k = 0; k < step_.size(); ++k) {
    gradient_[k] = problem.linear[k] + problem.diagonal[k] * step_[k] +
                   (diagonal_[k] - problem.diagonal[k]) * (step_[k] - centre_[k]);
  }
  system_.reset(diagonal_);
  for (std::size_t r = 0; r < problem.curvature.weights.size(); ++r) {
    const SparseView row = problem.curvature.rows[r];
    add_scaled(gradient_, problem.curvature.weights[r] * dot(row, step_), row);
    system_.add(problem.curvature.weights[r], row);
  }
  direction_ = gradient_;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    if (regions_[g] == Region::kInactive) continue;
    for (std::size_t row = groups_[g].first; row < groups_[g].end; ++row) {
      add_scaled(direction_, projected_[row], problem.rows[row]);
      if (regions_[g] == Region::kActive) system_.add(penalties_[row], problem.rows[row]);
    }
    if (regions_[g] == Region::kBoundary) add_cone_curvature(groups_[g]);
  }
  if (!system_.factor()) system_.factor_positive_part();
  system_.solve(direction_);
  for (double& entry : direction_) entry = -entry;
  for (std::size_t row = 0; row < rates_.size(); ++row) {
    rates_[row] = dot(problem.rows[row], direction_);
  }
}

// With u the unit vector along the tail, the projection's derivative is
// (1, u) (1, u)' / 2 + shrinkage * (I - u u') on the tail.
void ConicQpSolver::add_cone_curvature(const Group& cone) {
  const double penalty = penalties_[cone.first];
  const double tail = norm(VectorView(shifted_).subspan(cone.first + 1, cone.end - cone.first - 1));
  const double shrinkage = projected_[cone.first] / tail;
  accumulator_.clear();
  for (std::size_t row = cone.first + 1; row < cone.end; ++row) {
    system_.add(penalty * shrinkage, problem_->rows[row]);
    accumulator_.add(shifted_[row] / tail, problem_->rows[row]);
  }
  system_.add(-penalty * shrinkage, accumulator_.sum());
  accumulator_.add(1, problem_->rows[cone.first]);
  system_.add(penalty / 2, accumulator_.sum());
}

// Finds where the slope along the direction, which rises, is zero: Newton's method within a
// bracket. The multipliers are at length 1 on entry, and at the result on return.
double ConicQpSolver::line_search() {
  double objective_slope = 0;
  double objective_curvature = 0;
  for (std::size_t k = 0; k < step_.size(); ++k) {
    objective_slope += gradient_[k] * direction_[k];
    objective_curvature += diagonal_[k] * direction_[k] * direction_[k];
  }
  for (std::size_t r = 0; r < problem_->curvature.weights.size(); ++r) {
    const double rate = dot(problem_->curvature.rows[r], direction_);
    objective_curvature += problem_->curvature.weights[r] * rate * rate;
  }
  double low = 0;
  double high = 1;
  double length = 1;
  for (int steps = 0; steps < kLineSearchSteps; ++steps) {
    double slope = objective_slope + length * objective_curvature;
    double noise = std::abs(objective_slope);
    for (std::size_t row = 0; row < rates_.size(); ++row) {
      slope += projected_[row] * rates_[row];
      noise += std::abs(projected_[row] * rates_[row]);
    }
    if (std::abs(slope) <= 4 * kRounding * noise || (slope < 0 && length == 1)) break;
    (slope < 0 ? low : high) = length;
    const double next = length - slope / (objective_curvature + penalty_curvature());
    if (std::abs(slope) <= 1e-3 * length * objective_curvature || next == length) break;
    length = next > low && next < high ? next : (low + high) / 2;
    project_all(length);
  }
  return length;
}

double ConicQpSolver::penalty_curvature() const {
  double sum = 0;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    if (regions_[g] == Region::kInactive) continue;
    const auto [first, end, kind] = groups_[g];
    double squares = 0;
    double along = 0;
    for (std::size_t row = first + 1; row < end; ++row) {
      squares += rates_[row] * rates_[row];
      along += rates_[row] * shifted_[row];
    }
    if (regions_[g] == Region::kActive) {
      sum += penalties_[first] * (rates_[first] * rates_[first] + squares);
      continue;
    }
    const double tail = norm(VectorView(shifted_).subspan(first + 1, end - first - 1));
    along /= tail;
    sum += penalties_[first] * ((rates_[first] + along) * (rates_[first] + along) / 2 +
                                projected_[first] / tail * (squares - along * along));
  }
  return sum;
}

ConicQpSolver::Residual ConicQpSolver::residual() const {
  const ConicQp& problem = *problem_;
  const double size = scale();
  Residual result;
  for (const Group& group : groups_) {
    double error = 0;
    for (std::size_t row = group.first; row < group.end; ++row) {
      error = std::max(error, std::abs(projected_[row] - multipliers_[row]));
    }
    if (error == 0) continue;
    error /= penalties_[group.first];
    double magnitude = 1e-4 * size * lengths_[group.first];
    for (std::size_t row = group.first; row < group.end; ++row) {
      magnitude += std::abs(problem.offsets[row]);
      for (const auto& [k, value] : problem.rows[row]) {
        magnitude += std::abs(value) * (std::abs(problem.origin[k]) + std::abs(step_[k]));
      }
    }
    result.is_rounding &= error <= kRounding * magnitude;
    result.distance = std::max(result.distance, error / lengths_[group.first]);
  }
  for (std::size_t k = 0; k < step_.size(); ++k) {
    const double pull =
        (diagonal_[k] - problem.diagonal[k]) * std::abs(step_[k] - centre_[k]) / units_[k];
    result.is_rounding &= pull <= kRounding * size;
    result.distance = std::max(result.distance, pull);
  }
  return result;
}

// The gradient has a small say, so that a problem whose answer is 0 has a size too.
double ConicQpSolver::scale() const {
  double largest = 0;
  for (std::size_t k = 0; k < step_.size(); ++k) {
    largest = std::max({largest, (std::abs(problem_->origin[k]) + std::abs(step_[k])) * units_[k],
                        1e-3 * std::abs(problem_->linear[k]) / units_[k]});
  }
  return largest;
}

}  // namespace nashnet
