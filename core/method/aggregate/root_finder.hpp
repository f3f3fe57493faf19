#pragma once

#include <cstdint>

#include "core/types.hpp"

namespace nashnet::aggregate {

/// The leader's search for totals s at which F(s) = (the sum of the responses to s) - s vanishes.
/// It names a trial, is told F there, and names the next.
///
/// BFGS with a line search converges where -F is the gradient of a convex function, however stiff.
/// Where it makes no progress, damped Newton steps with a finite-difference Jacobian take over,
/// which need no symmetry and mind no units; and back again if those make none.
class RootFinder {
 public:
  RootFinder(Vector start, std::size_t players);

  [[nodiscard]] const Vector& trial() const { return trial_; }
  /// `value` is not finite where a cost is undefined. Returns whether the trial is the new iterate.
  bool advance(const Vector& value);

  template <class Archive>
  void fields(Archive& archive) {
    archive(phase_, trial_, point_, value_, direction_, matrix_, has_curvature_, length_, low_,
            high_, low_slope_, high_slope_, repeats_, tries_, best_norm_, stalled_passes_);
  }
  [[nodiscard]] bool has_size(std::size_t size) const;

 private:
  enum class Phase : std::uint8_t { kStart, kLineSearch, kProbe, kNewton };

  bool line_search(const Vector& value);
  void update_inverse(const Vector& value);
  void begin_line_search();
  void begin_bfgs();

  void probe(const Vector& value);
  void begin_probe(std::size_t column);
  bool newton(const Vector& value);
  [[nodiscard]] Vector newton_direction(const Vector& value) const;
  [[nodiscard]] double scaled_length(VectorView step) const;

  void accept(const Vector& value);
  void try_length(double length);
  [[nodiscard]] bool is_stalled() const;

  std::size_t players_;
  Phase phase_ = Phase::kStart;
  Vector trial_;
  Vector point_;  ///< The iterate,
  Vector value_;  ///< and F there.
  Vector direction_;
  /// Row by row: for BFGS the inverse of the Jacobian of -F, and for Newton that Jacobian.
  Vector matrix_;
  bool has_curvature_ = false;

  // The lengths along the direction between which direction . F changes sign, and its values there.
  double length_ = 1;
  double low_ = 0;
  double high_ = kInfinity;
  double low_slope_ = 0;
  double high_slope_ = 0;
  double repeats_ = 0;     ///< How often in a row the low end has moved; negative for the high end.
  std::size_t tries_ = 0;  ///< Of this direction, or the column being probed.

  double best_norm_ = kInfinity;
  std::size_t stalled_passes_ = 0;
};

}  // namespace nashnet::aggregate
