#include "core/game/cost_report.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/active_piece.hpp"
#include "core/numerics/scales.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {

bool CostReport::fits(Block own) const {
  return gradient.size() == own.size && coupling.size() == own.size &&
         curvature.size() == own.size * own.size;
}

CostReport report_cost(Cost& cost, Block own, VectorView start, VectorView at) {
  CostReport report{cost.value(at), Vector(own.size), Vector(own.size * own.size), {}};
  cost.gradient(at, report.gradient);
  if (!cost.is_reachable(start, at)) std::ranges::fill(report.gradient, kNotANumber);
  cost.hessian(at, report.curvature);
  Vector jacobian(own.size * at.size());
  cost.jacobian(at, jacobian);
  for (std::size_t row = 0; row < own.size; ++row) {
    double size = 0;
    double sum = 0;
    for (std::size_t k = 0; k < at.size(); ++k) {
      if (k >= own.offset && k < own.end()) continue;
      size += std::abs(jacobian[row * at.size() + k]);
      sum += jacobian[row * at.size() + k];
    }
    report.coupling.push_back(std::copysign(size, sum));
  }
  return report;
}

CostReport report_problem(const LocalProblem& problem, VectorView start, VectorView at,
                          VectorView prices) {
  const Block own = problem.own();
  if (problem.has_only_bounds()) return report_cost(problem.cost(), own, start, at);
  const BestResponse response =
      problem.respond(at, own.of(prices), std::ranges::max(coordinate_scales(start, at)));
  if (!all_finite(response.point)) {
    CostReport report = report_cost(problem.cost(), own, start, at);
    std::ranges::fill(report.gradient, kNotANumber);
    return report;
  }
  ActivePiece piece = problem.piece_at(at, response);
  CostReport report = report_cost(*cost_on_pieces(problem.shared_cost(), piece, {}, own, at.size()),
                                  own, start, at);
  for (std::size_t k = 0; k < piece.rows.size(); ++k) {
    Constraint& row = piece.rows[k];
    if (row.is_equality || piece.multipliers[k] > 0 || dot(row.terms, at) > row.bound) {
      report.constraints.push_back(std::move(row));
    }
  }
  return report;
}

ReportedCost::ReportedCost(Block own, std::size_t dimension)
    : own_(own),
      at_(dimension),
      report_{0, Vector(own.size), Vector(own.size * own.size), Vector(own.size)} {
  for (std::size_t k = 0; k < own.size; ++k) report_.curvature[k * own.size + k] = 1;
}

void ReportedCost::update(CostReport report, VectorView at) {
  set_constraints(std::move(report.constraints));
  report_ = std::move(report);
  at_.assign(at.begin(), at.end());
}

double ReportedCost::slope(std::size_t row, std::size_t coordinate) const {
  if (coordinate >= own_.offset && coordinate < own_.end()) {
    return report_.curvature[row * own_.size + coordinate - own_.offset];
  }
  return report_.coupling[row] / static_cast<double>(at_.size() - own_.size);
}

double ReportedCost::gradient_entry(std::size_t row, VectorView x) const {
  double entry = report_.gradient[row];
  for (std::size_t k = 0; k < at_.size(); ++k) entry += slope(row, k) * (x[k] - at_[k]);
  return entry;
}

double ReportedCost::value(VectorView x) {
  double value = report_.value;
  for (std::size_t row = 0; row < own_.size; ++row) {
    const double move = x[own_.offset + row] - at_[own_.offset + row];
    value += move * (report_.gradient[row] + gradient_entry(row, x)) / 2;
  }
  return value;
}

void ReportedCost::gradient(VectorView x, std::span<double> own) {
  for (std::size_t row = 0; row < own_.size; ++row) own[row] = gradient_entry(row, x);
}

// Away from the reported point, the guess at how the coupling is spread adds to the error.
std::vector<Rounding> ReportedCost::rounding(VectorView x) {
  double others_moved = 0;
  for (std::size_t k = 0; k < at_.size(); ++k) {
    if (!own_.contains(k)) others_moved = std::max(others_moved, std::abs(x[k] - at_[k]));
  }
  std::vector<Rounding> entries(own_.size);
  for (std::size_t row = 0; row < own_.size; ++row) {
    entries[row].error = std::abs(report_.coupling[row]) * others_moved;
    for (std::size_t k = 0; k < at_.size(); ++k) {
      entries[row].error += kEpsilon * std::abs(slope(row, k) * x[k]);
    }
  }
  return entries;
}

void ReportedCost::hessian(VectorView /*x*/, std::span<double> own_by_own) {
  std::ranges::copy(report_.curvature, own_by_own.begin());
}

void ReportedCost::jacobian(VectorView /*x*/, std::span<double> own_by_all) {
  for (std::size_t row = 0; row < own_.size; ++row) {
    for (std::size_t k = 0; k < at_.size(); ++k) own_by_all[row * at_.size() + k] = slope(row, k);
  }
}

}  // namespace nashnet
