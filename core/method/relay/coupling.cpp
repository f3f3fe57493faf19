#include "core/method/relay/coupling.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet::relay {
namespace {

constexpr std::size_t kStepsBetweenDifferences = 16;

}  // namespace

Coupling::Coupling(LocalProblem& problem, std::size_t dimension)
    : cost_(&problem.cost()), own_(problem.own()), dimension_(dimension) {}

void Coupling::update(VectorView estimate) {
  if (steps_until_read_ > 0) {
    if (!cost_->is_quadratic()) --steps_until_read_;
    return;
  }
  const bool is_cheap = cost_->access() == CostAccess::kFormula && !cost_->is_quadratic();
  steps_until_read_ = is_cheap ? 0 : kStepsBetweenDifferences;

  jacobian_.resize(own_.size * dimension_);
  cost_->jacobian(estimate, jacobian_);
  entries_.clear();
  for (std::size_t column = 0; column < dimension_; ++column) {
    for (std::size_t row = 0; row < own_.size && !own_.contains(column); ++row) {
      const double slope = jacobian_[row * dimension_ + column];
      if (std::isnormal(slope)) entries_.push_back({row, column, slope});
    }
  }
}

// A column v adds v v' / sum(|v| * own scales). That is nothing along a move which leaves v' x
// alone, such as a firm's shifting output between its plants, so such a move stays fast.
void Coupling::add_bound(VectorView scales, VectorView weights, SquareMatrix& metric) const {
  for (auto first = entries_.begin(), last = first; first != entries_.end(); first = last) {
    double size = 0;
    for (; last != entries_.end() && last->column == first->column; ++last) {
      size += std::abs(last->slope) * scales[own_.offset + last->row];
    }
    const double factor = weights[first->column] * scales[first->column] / size;
    for (auto a = first; a != last; ++a) {
      for (auto b = first; b != last; ++b) metric(a->row, b->row) += factor * a->slope * b->slope;
    }
  }
}

void Coupling::sum_rows(VectorView scales, VectorView ages, Vector& sums, Vector& aged_sums) const {
  sums.assign(own_.size, 0);
  aged_sums.assign(own_.size, 0);
  for (const auto& [row, column, slope] : entries_) {
    const double size = std::abs(slope) * scales[column];
    sums[row] += size;
    aged_sums[row] += size * ages[column];
  }
}

bool Coupling::is_valid() const {
  return std::ranges::all_of(entries_, [&](const Entry& entry) {
    return entry.row < own_.size && entry.column < dimension_;
  });
}

}  // namespace nashnet::relay
