#include "core/verdict/kkt_system.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nashnet {
namespace {

/// Larger systems go to GMRES first, and the largest to nothing else.
constexpr std::size_t kSmallSystem = 200;
constexpr std::size_t kLargestDenseSystem = 3000;
constexpr double kIterativeTolerance = 1e-8;
/// Up to this size the sensitivity is summed over every column of the inverse.
constexpr std::size_t kLargestExactSensitivity = 64;
constexpr std::size_t kSensitivitySamples = 2;
constexpr double kSampleSafety = 4;

/// Scaling by powers of two keeps a singular matrix exactly singular.
double power_of_two(double size) {
  return std::isnormal(size) ? std::ldexp(1.0, std::ilogb(size)) : 1;
}

}  // namespace

KktSystem::KktSystem(const Game& game, const Linearisation& model,
                     std::vector<std::size_t> unknowns, VectorView scales)
    : game_(game), model_(model), unknowns_(std::move(unknowns)) {
  choose_scales(scales);
  if (!unknowns_.empty() && unknowns_.size() <= kSmallSystem) factorise();
}

// Jacobi scaling where a row has a diagonal to speak of. The constraints' rows are negated, which
// puts the eigenvalues of a monotone game in one half-plane, as GMRES likes them.
void KktSystem::choose_scales(VectorView scales) {
  constexpr double kUsableDiagonal = 1e-6;
  for (const double scale : scales) column_scales_.push_back(power_of_two(scale));
  model_.for_each_row([&](std::size_t k, std::span<const Term> row) {
    const double whole = magnitude_dot(row, column_scales_);
    const auto own = std::ranges::find(row, k, &Term::operand);
    const double diagonal = own == row.end() ? 0 : std::abs(own->coefficient) * column_scales_[k];
    row_sizes_.push_back(power_of_two(diagonal > kUsableDiagonal * whole ? diagonal : whole));
  });
  for (const Constraint& constraint : game_.shared) {
    double row = 0;
    double column = 0;
    for (const auto& [k, coefficient] : constraint.terms) {
      row = std::max(row, std::abs(coefficient) * column_scales_[k]);
      if (constraint.binds(k)) column = std::max(column, std::abs(coefficient) / row_sizes_[k]);
    }
    row_sizes_.push_back(-power_of_two(row));
    column_scales_.push_back(1 / power_of_two(column));
  }
}

void KktSystem::factorise() {
  const std::size_t absent = unknowns_.size();
  std::vector<std::size_t> places(row_sizes_.size(), absent);
  for (std::size_t place = 0; place < unknowns_.size(); ++place) places[unknowns_[place]] = place;
  SquareMatrix matrix(unknowns_.size());
  const auto put = [&](std::size_t row, std::size_t column, double entry) {
    if (places[row] == absent || places[column] == absent) return;
    matrix(places[row], places[column]) += entry * column_scales_[column] / row_sizes_[row];
  };
  model_.for_each_row([&](std::size_t k, std::span<const Term> row) {
    for (const auto& [column, slope] : row) put(k, column, slope);
  });
  std::size_t row = model_.point.size();
  for (const Constraint& constraint : game_.shared) {
    for (const auto& [k, coefficient] : constraint.terms) {
      put(row, k, coefficient);
      if (constraint.binds(k)) put(k, row, coefficient);
    }
    ++row;
  }
  dense_.emplace(matrix);
}

Vector KktSystem::gather(VectorView right) const {
  Vector scaled;
  for (const std::size_t k : unknowns_) scaled.push_back(right[k] / row_sizes_[k]);
  return scaled;
}

Vector KktSystem::scatter(VectorView scaled) const {
  Vector whole(column_scales_.size());
  for (std::size_t place = 0; place < unknowns_.size(); ++place) {
    whole[unknowns_[place]] = scaled[place] * column_scales_[unknowns_[place]];
  }
  return whole;
}

Vector KktSystem::times(VectorView scaled) const {
  const Vector whole = scatter(scaled);
  Vector product = model_.times(whole);
  for (const Constraint& constraint : game_.shared) {
    const double multiplier = whole[product.size()];
    for (const auto& [k, coefficient] : constraint.terms) {
      if (constraint.binds(k)) product[k] += coefficient * multiplier;
    }
    product.push_back(dot(constraint.terms, whole));
  }
  return gather(product);
}

std::optional<Vector> KktSystem::solve(VectorView right) {
  if (!dense_) {
    const auto map = [this](VectorView scaled) { return times(scaled); };
    if (const auto solved = solve_iteratively(map, gather(right), kIterativeTolerance)) {
      return scatter(*solved);
    }
    if (unknowns_.size() > kLargestDenseSystem) return std::nullopt;
    factorise();
  }
  return scatter(dense_->solve(gather(right)));
}

bool KktSystem::is_consistent(VectorView right, VectorView error) const {
  return !dense_ || dense_->is_consistent(gather(right), gather(error));
}

std::optional<KktSystem::Sensitivity> KktSystem::sensitivity(VectorView error) {
  const bool is_exact = unknowns_.size() <= kLargestExactSensitivity;
  Sensitivity result{Vector(error.size()), Vector(error.size())};
  double largest = 0;
  for (std::size_t sample = 0; sample < (is_exact ? unknowns_.size() : kSensitivitySamples);
       ++sample) {
    Vector change(error.size());
    if (is_exact) {
      change[unknowns_[sample]] = error[unknowns_[sample]];
    } else {
      // The constraints are left alone: redundant ones would contradict each other.
      const Vector signs = noise(model_.point.size(), sample + 1);
      for (std::size_t k = 0; k < signs.size(); ++k)
        change[k] = kSampleSafety * signs[k] * error[k];
    }
    const std::optional<Vector> effect = solve(change);
    if (!effect) return std::nullopt;
    for (std::size_t k = 0; k < error.size(); ++k) {
      result.bound[k] += std::abs((*effect)[k]);
      const double size = std::abs((*effect)[k]) / column_scales_[k];
      if (k >= model_.point.size() || !(size > largest)) continue;
      largest = size;
      result.direction = *effect;
    }
  }
  return result;
}

}  // namespace nashnet
