#include "core/dynamics/servo.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/archive.hpp"

namespace nashnet {
namespace {

/// The peak error fades as the slowest mode does, but no more slowly than by this in a round.
constexpr double kSlowestFading = 0.99;

}  // namespace

Servo::Servo(Plant plant, VectorView start)
    : plant_(std::move(plant)),
      loop_(design_tracking(plant_)),
      copies_(start.size() / plant_.outputs),
      start_(start.begin(), start.end()) {
  start_over();
}

void Servo::start_over() {
  state_.assign((plant_.states + plant_.outputs) * copies_, 0);
  peak_error_.assign(start_.size(), 0);
  add_product(state_, 1, loop_.rest, start_);
}

void Servo::advance(VectorView reference) {
  deviation_ = state_;
  add_product(deviation_, -1, loop_.rest, reference);
  std::ranges::fill(state_, 0);
  add_product(state_, 1, loop_.transition, deviation_);
  add_product(state_, 1, loop_.input, plant_.disturbance);
  add_product(state_, 1, loop_.rest, reference);

  // An output that swings through its reference has not settled there.
  error_.assign(reference.begin(), reference.end());
  add_product(error_, -1, plant_.c, plant_state());
  const double fading = std::min(loop_.spectral_radius, kSlowestFading);
  for (std::size_t k = 0; k < error_.size(); ++k) {
    peak_error_[k] = std::max(std::abs(error_[k]), fading * peak_error_[k]);
  }
}

PlantReading Servo::reading() const {
  PlantReading reading{.output = Vector(peak_error_.size()),
                       .state = {plant_state().begin(), plant_state().end()},
                       .tracking_error = peak_error_};
  add_product(reading.output, 1, plant_.c, plant_state());
  return reading;
}

Vector Servo::save() const {
  Vector saved = state_;
  saved.insert(saved.end(), peak_error_.begin(), peak_error_.end());
  return saved;
}

void Servo::load(VectorView state) {
  Loader loader(state);
  loader.numbers(state_, state_.size());
  loader.numbers(peak_error_, peak_error_.size());
  loader.finish();
}

void Servo::add_product(Vector& sum, double factor, VectorView matrix, VectorView table) const {
  const std::size_t columns = table.size() / copies_;
  for (std::size_t row = 0; row < sum.size() / copies_; ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      const double entry = factor * matrix[row * columns + column];
      for (std::size_t copy = 0; copy < copies_; ++copy) {
        sum[row * copies_ + copy] += entry * table[column * copies_ + copy];
      }
    }
  }
}

VectorView Servo::plant_state() const { return VectorView(state_).first(plant_.states * copies_); }

}  // namespace nashnet
