#pragma once

#include "core/types.hpp"

namespace nashnet {

/// A player's plant: x' = A x + B (u + disturbance) and y = C x, with u held for `period`.
/// A decision with more coordinates than y is served by as many copies of the plant as it takes.
struct Plant {
  std::size_t states = 0;
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  Vector a;  ///< The matrices are stored row by row.
  Vector b;
  Vector c;
  double period = 0.1;  ///< The seconds that a round lasts.
  Vector disturbance;   ///< For each input, one entry a copy.

  bool operator==(const Plant&) const = default;
};

/// What a plant shows to the verdict and the result. `output` is empty if there is no plant.
struct PlantReading {
  Vector output;
  Vector state;           ///< For each state, one entry a copy.
  Vector tracking_error;  ///< The recent peak of each output's distance from its reference.
};

}  // namespace nashnet
