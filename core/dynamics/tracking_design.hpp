#pragma once

#include "core/dynamics/plant.hpp"

namespace nashnet {

/// A sampled plant under LQR tracking with feed-forward and integral action. Its state z is the
/// plant's followed by the integrals of the errors. For a reference r and a disturbance d,
///
///     z <- rest * r + transition * (z - rest * r) + input * d.
///
/// The matrices are stored row by row.
struct ClosedLoop {
  Vector transition;
  Vector rest;
  Vector input;
  double spectral_radius = 0;  ///< Of `transition`.
};

/// Reads neither the disturbance nor any reference. Throws InputError, in words that follow "the
/// plant", if no controller can make the output settle wherever it is told to.
ClosedLoop design_tracking(const Plant& plant);

}  // namespace nashnet
