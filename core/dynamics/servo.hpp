#pragma once

#include "core/dynamics/tracking_design.hpp"

namespace nashnet {

/// Simulates a plant whose controller makes its output follow the player's decision.
class Servo {
 public:
  /// The plant begins at rest with the output `start`. Throws InputError if it cannot be steered.
  Servo(Plant plant, VectorView start);

  void start_over();
  /// Lets one period pass.
  void advance(VectorView reference);
  [[nodiscard]] PlantReading reading() const;

  [[nodiscard]] Vector save() const;
  /// Throws RunError if `state` does not fit.
  void load(VectorView state);

 private:
  /// sum += factor * matrix * table, where a table has a column for each copy of the plant.
  void add_product(Vector& sum, double factor, VectorView matrix, VectorView table) const;
  [[nodiscard]] VectorView plant_state() const;

  Plant plant_;
  ClosedLoop loop_;
  std::size_t copies_;
  Vector start_;
  Vector state_;  ///< With the controller's integrals after the plant's own.
  Vector peak_error_;
  Vector deviation_;
  Vector error_;
};

}  // namespace nashnet
