#include "core/method/aggregate/root_finder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/aggregate_response.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet::aggregate {
namespace {

constexpr std::size_t kMaxTries = 40;
constexpr std::size_t kPatience = 12;

Vector times(const Vector& matrix, VectorView x) {
  Vector product(x.size());
  for (std::size_t row = 0; row < x.size(); ++row) {
    product[row] = dot(x, VectorView(matrix).subspan(row * x.size()));
  }
  return product;
}

/// Gaussian elimination with partial pivoting, spelt out for the same bits on every processor.
Vector solve(Vector matrix, Vector right) {
  const std::size_t size = right.size();
  const auto row_of = [&](std::size_t row) { return std::span(matrix).subspan(row * size, size); };
  for (std::size_t k = 0; k < size; ++k) {
    std::size_t pivot = k;
    for (std::size_t row = k + 1; row < size; ++row) {
      if (std::abs(row_of(row)[k]) > std::abs(row_of(pivot)[k])) pivot = row;
    }
    std::ranges::swap_ranges(row_of(k), row_of(pivot));
    std::swap(right[k], right[pivot]);
    for (std::size_t row = k + 1; row < size; ++row) {
      const double factor = row_of(row)[k] / row_of(k)[k];
      for (std::size_t j = k; j < size; ++j) row_of(row)[j] -= factor * row_of(k)[j];
      right[row] -= factor * right[k];
    }
  }
  for (std::size_t k = size; k-- > 0;) {
    right[k] -= dot(row_of(k).subspan(k + 1), VectorView(right).subspan(k + 1));
    right[k] /= row_of(k)[k];
  }
  return right;
}

}  // namespace

RootFinder::RootFinder(Vector start, std::size_t players)
    : players_(players),
      trial_(start),
      point_(std::move(start)),
      value_(point_.size()),
      direction_(point_.size()),
      matrix_(point_.size() * point_.size()) {}

bool RootFinder::has_size(std::size_t size) const {
  return trial_.size() == size && point_.size() == size && value_.size() == size &&
         direction_.size() == size && matrix_.size() == size * size &&
         (phase_ != Phase::kProbe || tries_ < size);
}

bool RootFinder::advance(const Vector& value) {
  ++stalled_passes_;
  // A step that rounding has swallowed repeats the iterate, whose responses may have improved.
  const bool is_repeat = phase_ == Phase::kStart || trial_ == point_;
  if (is_repeat && !all_finite(value)) return false;
  if (is_repeat) {
    accept(value);
    phase_ == Phase::kLineSearch ? begin_line_search() : begin_bfgs();
    return true;
  }
  if (phase_ == Phase::kLineSearch) return line_search(value);
  if (phase_ == Phase::kNewton) return newton(value);
  probe(value);
  return false;
}

void RootFinder::accept(const Vector& value) {
  point_ = trial_;
  value_ = value;
  if (norm(value) > best_norm_ / 2) return;
  best_norm_ = norm(value);
  stalled_passes_ = 0;
}

void RootFinder::try_length(double length) {
  length_ = length;
  trial_ = point_;
  add_scaled(trial_, length, direction_);
}

bool RootFinder::is_stalled() const { return stalled_passes_ > kPatience + point_.size(); }

void RootFinder::begin_bfgs() {
  phase_ = Phase::kLineSearch;
  std::ranges::fill(matrix_, 0);
  for (std::size_t k = 0; k < point_.size(); ++k) matrix_[k * point_.size() + k] = 1;
  has_curvature_ = false;
  stalled_passes_ = 0;
  begin_line_search();
}

void RootFinder::begin_line_search() {
  direction_ = times(matrix_, value_);
  low_ = repeats_ = 0;
  high_ = kInfinity;
  low_slope_ = dot(direction_, value_);
  tries_ = 0;
  try_length(1);
}

// A convex potential falls for sure while the slope is positive. Beyond, only a new record counts.
bool RootFinder::line_search(const Vector& value) {
  const double slope = dot(direction_, value);
  const bool is_accepted =
      norm(value) < best_norm_ / 2 || (slope >= 0 && slope <= 0.9 * dot(direction_, value_));
  if (is_accepted) {
    update_inverse(value);
    accept(value);
  }
  if (is_accepted ? is_stalled() : ++tries_ == kMaxTries) {
    begin_probe(0);
  } else if (is_accepted) {
    begin_line_search();
  } else {
    // Regula falsi, with the Illinois rule's remedy for an end that does not move.
    if (slope > 0) {
      repeats_ = std::max(repeats_, 0.0) + 1;
      low_ = length_;
      low_slope_ = slope;
      high_slope_ /= std::ldexp(1, static_cast<int>(repeats_) - 1);
    } else {
      repeats_ = std::min(repeats_, 0.0) - 1;
      high_ = length_;
      high_slope_ = slope;
      low_slope_ /= std::ldexp(1, static_cast<int>(-repeats_) - 1);
    }
    const double part = std::isfinite(high_slope_) ? low_slope_ / (low_slope_ - high_slope_) : 0.25;
    try_length(high_ == kInfinity ? 10 * low_
                                  : low_ + (part > 0 && part < 1 ? part : 0.5) * (high_ - low_));
  }
  return is_accepted;
}

void RootFinder::update_inverse(const Vector& value) {
  const Vector step = difference(trial_, point_);
  const Vector change = difference(value_, value);
  const double curvature = dot(step, change);
  if (!(curvature > 0)) return;
  if (!std::exchange(has_curvature_, true)) divide(matrix_, dot(change, change) / curvature);
  const Vector image = times(matrix_, change);
  const double weight = 1 + dot(change, image) / curvature;
  for (std::size_t row = 0; row < step.size(); ++row) {
    for (std::size_t column = 0; column < step.size(); ++column) {
      matrix_[row * step.size() + column] +=
          (weight * step[row] * step[column] - image[row] * step[column] -
           step[row] * image[column]) /
          curvature;
    }
  }
}

void RootFinder::begin_probe(std::size_t column) {
  phase_ = Phase::kProbe;
  tries_ = column;
  length_ = probe_length(point_[column], largest_magnitude(point_), players_);
  trial_ = point_;
  trial_[column] += length_;
}

void RootFinder::probe(const Vector& value) {
  const std::size_t size = point_.size();
  for (std::size_t row = 0; row < size; ++row) {
    matrix_[row * size + tries_] = (value_[row] - value[row]) / length_;
  }
  if (tries_ + 1 < size) return begin_probe(tries_ + 1);
  direction_ = newton_direction(value_);
  if (!all_finite(direction_)) return begin_bfgs();
  phase_ = Phase::kNewton;
  tries_ = 0;
  try_length(1);
}

Vector RootFinder::newton_direction(const Vector& value) const { return solve(matrix_, value); }

double RootFinder::scaled_length(VectorView step) const {
  double sum = 0;
  for (std::size_t k = 0; k < step.size(); ++k) {
    const double size = std::abs(point_[k]) + std::abs(direction_[k]);
    if (size > 0) sum += (step[k] / size) * (step[k] / size);
  }
  return std::sqrt(sum);
}

// Deuflhard's natural monotonicity test: the next step, by the same Jacobian, must be shorter.
bool RootFinder::newton(const Vector& value) {
  const Vector next = newton_direction(value);
  const double contraction = scaled_length(next) / scaled_length(direction_);
  if (!(contraction <= 1 - length_ / 4)) {
    ++tries_ < kMaxTries / 2 ? try_length(length_ / 3) : begin_bfgs();
    return false;
  }
  accept(value);
  if (contraction > 0.3) {
    begin_probe(0);
  } else {
    direction_ = next;
    tries_ = 0;
    try_length(1);
  }
  return true;
}

}  // namespace nashnet::aggregate
