#include "core/method/flood/face.hpp"

#include <utility>

#include "core/numerics/vectors.hpp"

namespace nashnet::flood {
namespace {

/// A row depends on the earlier ones if they leave less than this of its square.
constexpr double kDependence = 1e-12;

}  // namespace

double left_side(const Constraint& constraint, VectorView x) {
  double sum = 0;
  for (const Term& term : constraint.terms) sum += term.coefficient * x[term.operand];
  return sum;
}

Face::Face(const std::vector<Constraint>& shared, std::vector<std::size_t> rows, Vector gains)
    : shared_(shared), rows_(std::move(rows)), gains_(std::move(gains)) {
  for (std::size_t i = 0; i < rows_.size(); ++i) factor_row(i);
}

void Face::factor_row(std::size_t i) {
  Vector weighted(gains_.size());
  for (const Term& term : shared_[rows_[i]].terms) {
    weighted[term.operand] += gains_[term.operand] * term.coefficient;
  }
  Vector lower(i);
  Vector scaled(i);  // The same row of L D.
  for (std::size_t j = 0; j < i; ++j) {
    if (is_dependent_[j]) continue;
    scaled[j] = left_side(shared_[rows_[j]], weighted) - dot(lower_[j], scaled);
    lower[j] = scaled[j] / pivots_[j];
  }
  const double square = left_side(shared_[rows_[i]], weighted);
  const double pivot = square - dot(lower, scaled);
  is_dependent_.push_back(!(pivot > kDependence * square));
  pivots_.push_back(std::max(pivot, kDependence * square));
  lower_.push_back(std::move(lower));
}

Vector Face::multipliers_for(Vector excess, VectorView noise) const {
  Vector change = std::move(excess);
  for (std::size_t i = 0; i < rows_.size(); ++i) change[i] -= dot(lower_[i], change);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    double objection = noise[i];
    for (std::size_t j = 0; j < i; ++j) objection += std::abs(lower_[i][j]) * noise[j];
    const bool is_idle =
        pivots_[i] == 0 || (is_dependent_[i] && !(std::abs(change[i]) > objection));
    change[i] = is_idle ? 0 : change[i] / pivots_[i];
  }
  for (std::size_t i = rows_.size(); i-- > 0;) {
    for (std::size_t j = 0; j < i; ++j) change[j] -= lower_[i][j] * change[i];
  }
  return change;
}

void Face::flatten(Vector& move) const {
  for (std::size_t k = 0; k < move.size(); ++k) {
    if (gains_[k] == 0) move[k] = 0;
  }
  Vector excess;
  for (const std::size_t row : rows_) excess.push_back(left_side(shared_[row], move));
  const Vector change = multipliers_for(std::move(excess), Vector(rows_.size(), kInfinity));
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    for (const Term& term : shared_[rows_[i]].terms) {
      move[term.operand] -= gains_[term.operand] * term.coefficient * change[i];
    }
  }
}

}  // namespace nashnet::flood
