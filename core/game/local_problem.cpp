#include "core/game/local_problem.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/archive.hpp"
#include "core/game/active_piece.hpp"
#include "core/game/proximal_operator.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

/// However slight the curvature, a natural step is at most this many times the scale.
constexpr double kReach = 10;

/// A slope in a coordinate whose units are far smaller is steep, but that coordinate moves little.
double weight_of(double its_extent, double own_extent) {
  constexpr double kAlike = 30;
  return its_extent > 0 && kAlike * its_extent < own_extent ? kAlike * its_extent / own_extent : 1;
}

Vector stiffness_of(Cost& cost, Block own, VectorView x, StepRule rule, VectorView extents) {
  Vector stiffness(own.size);
  if (rule == StepRule::kAlone) {
    Vector hessian(own.size * own.size);
    cost.hessian(x, hessian);
    for (std::size_t k = 0; k < own.size; ++k) {
      const double curvature = std::abs(hessian[k * own.size + k]);
      if (std::isfinite(curvature)) stiffness[k] = curvature;
    }
  }
  if (std::ranges::count(stiffness, 0) == 0) return stiffness;
  Vector jacobian(own.size * x.size());
  cost.jacobian(x, jacobian);
  for (std::size_t k = 0; k < own.size; ++k) {
    if (stiffness[k] != 0) continue;
    const VectorView row = VectorView(jacobian).subspan(k * x.size(), x.size());
    const std::size_t self = own.offset + k;
    const bool knows_units = !extents.empty() && row[self] > 0;
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (!std::isfinite(row[j])) continue;
      stiffness[k] += std::abs(row[j]) * (knows_units ? weight_of(extents[j], extents[self]) : 1);
    }
  }
  return stiffness;
}

}  // namespace

LocalProblem::LocalProblem(std::shared_ptr<Cost> cost, Block own, const Box& box,
                           std::vector<Constraint> constraints)
    : cost_(std::move(cost)),
      own_(own),
      bounds_(box.of(own)),
      constraints_(std::move(constraints)) {
  std::ranges::copy(cost_->constraints(), std::back_inserter(constraints_));
  if (constraints_.empty() && cost_->kinks() == nullptr) return;
  step_ = std::make_shared<ProximalOperator>(cost_->kinks(), constraints_, bounds_, own_);
  warm_start_.resize(step_->multiplier_count());
}

bool LocalProblem::proximal_step(std::span<double> x, VectorView gradient, VectorView steps) const {
  if (step_) {
    return step_->apply(x, gradient, steps, warm_start_, x.subspan(own_.offset, own_.size)) !=
           ProximalOperator::Outcome::kInfeasible;
  }
  for (std::size_t k = 0; k < own_.size; ++k) x[own_.offset + k] -= steps[k] * gradient[k];
  project(x);
  return true;
}

void LocalProblem::project(std::span<double> x) const {
  const std::span<double> own = x.subspan(own_.offset, own_.size);
  if (constraints_.empty()) {
    for (std::size_t k = 0; k < own.size(); ++k) {
      own[k] = std::clamp(own[k], bounds_.lower[k], bounds_.upper[k]);
    }
    return;
  }
  if (!projection_)
    projection_ = std::make_shared<ProximalOperator>(nullptr, constraints_, bounds_, own_);
  Vector multipliers(projection_->multiplier_count());
  projection_->apply(x, Vector(own.size()), Vector(own.size(), 1), multipliers, own);
}

void LocalProblem::set_warm_start(const Vector& multipliers) {
  Loader::require(multipliers.size() == warm_start_.size());
  warm_start_ = multipliers;
}

Vector LocalProblem::natural_steps(VectorView x, VectorView gradient, VectorView prices,
                                   double scale, StepRule rule, VectorView extents) const {
  Vector slopes(own_.size);
  for (std::size_t k = 0; k < own_.size; ++k)
    slopes[k] = std::abs(gradient[k]) + std::abs(prices[k]);
  if (step_) step_->add_kink_slopes(x, slopes);
  const Vector stiffness = stiffness_of(*cost_, own_, x, rule, extents);
  // Constraints pass a force on from one coordinate to another.
  const double fallback = std::max(largest_magnitude(slopes) / scale, largest_magnitude(stiffness));
  Vector steps(own_.size, 1);
  for (std::size_t k = 0; k < own_.size; ++k) {
    const double chosen =
        stiffness[k] > 0 ? std::max(stiffness[k], slopes[k] / (kReach * scale)) : fallback;
    if (chosen > 1e-150 && chosen < 1e150) steps[k] = 1 / chosen;
  }
  return steps;
}

BestResponse LocalProblem::respond(VectorView x, VectorView prices, double scale) const {
  Vector slope(own_.size);
  gradient(x, slope);
  BestResponse response{.point = Vector(own_.size),
                        .steps = natural_steps(x, slope, prices, scale, StepRule::kAlone),
                        .multipliers = Vector(warm_start_.size())};
  add_scaled(slope, 1, prices);
  if (step_->apply(x, slope, response.steps, response.multipliers, response.point) ==
      ProximalOperator::Outcome::kInfeasible) {
    response.violation = step_->violation();
  }
  return response;
}

ActivePiece LocalProblem::piece_at(VectorView x, const BestResponse& response) const {
  return active_piece(cost_->kinks(), constraints_, own_, x, response.point, response.multipliers);
}

}  // namespace nashnet
