#pragma once

#include <cstdint>
#include <vector>

#include "core/archive.hpp"
#include "core/method/flood/feasible_set.hpp"

namespace nashnet::flood {

/// The fallback for ill-conditioned games, such as those with a barrier or a penalty, where secants
/// drown in rounding: Newton's method on the projected step, with GMRES for each linear system.
///
/// In a pass with a `direction`, players report their gradient's exact derivative along it.
class NewtonKrylov {
 public:
  /// `set` outlives it.
  NewtonKrylov(const FeasibleSet& set, std::size_t dimension);

  /// Told the first-order solver's residual after each of its passes.
  bool is_needed(double residual);
  void begin(VectorView x, VectorView multipliers);
  /// Until it stops making progress.
  [[nodiscard]] bool is_active() const { return state_.phase != Phase::kIdle; }
  [[nodiscard]] bool has_moved() const { return state_.has_moved; }

  [[nodiscard]] const Vector& trial() const { return state_.trial; }
  /// Empty if the gradient itself is wanted.
  [[nodiscard]] Vector direction() const;
  void advance(Vector reported, VectorView curvature);

  [[nodiscard]] const Vector& best() const { return state_.base.x; }
  [[nodiscard]] const Vector& multipliers() const { return state_.multipliers; }

  void reset();
  void save(Saver& saver) const;
  void load(Loader& loader);

 private:
  enum class Phase : std::uint8_t { kIdle, kFirstGradient, kProducts, kLineSearch };

  /// Vectors said to be scaled are over the sizes of `base`'s coordinates.
  struct State {
    Phase phase = Phase::kIdle;
    int attempts = 0;
    int slow_passes = 0;
    double residual_to_beat = kInfinity;

    Vector trial;
    Sample base;
    Vector gains;
    Vector multipliers;
    int iterations = 0;
    bool has_moved = false;

    std::vector<Vector> basis;   ///< Of the Krylov space; scaled and orthonormal.
    std::vector<Vector> images;  ///< How the projected step falls along each; scaled.

    Vector step;
    double length = 1;    ///< Of the trial, as a fraction of `step`,
    double too_long = 1;  ///< and of the shortest that has failed.
    int cuts = 0;
    Sample candidate;  ///< The best trial of this search.
    Vector candidate_curvature;
    double candidate_length = 0;
    double candidate_residual = kInfinity;
  };

  template <typename Archive, typename Self>
  static void transfer(Archive& archive, Self& self);

  [[nodiscard]] Vector scales() const;
  [[nodiscard]] ProjectionResult project(const Sample& sample) const;
  [[nodiscard]] Vector scaled_step(const Sample& sample) const;
  [[nodiscard]] double rounding_floor() const;

  void move_to(Sample sample, VectorView curvature);
  void extend_basis(VectorView derivative);
  void search(Sample sample, VectorView curvature);
  void try_length(double length);

  const FeasibleSet& set_;
  std::size_t dimension_;
  State state_;
};

}  // namespace nashnet::flood
