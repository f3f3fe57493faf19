#pragma once

#include <algorithm>
#include <cmath>

#include "core/method/consensus/tuning.hpp"

// What a StepSizeController remembers. Checkpoints store these fields in the order that `fields`
// gives them, so a change here needs a new checkpoint format.
namespace nashnet::consensus {

/// Why the gains are to be chosen again.
enum class Cause : std::uint8_t { kNone, kDrift, kRecovery, kGrowth, kOverflow, kNoProgress };

/// The curvature in a few numbers, enough to tell when the gains no longer suit it.
struct CurvatureSummary {
  double largest = 0;
  double smallest = kInfinity;
  double total = 0;
  std::size_t free = 0;

  CurvatureSummary() = default;
  CurvatureSummary(const LocalCurvature& local, VectorView step_scales) {
    for (std::size_t k = 0; k < local.stiffness.size(); ++k) {
      if (local.active_set[k]) continue;
      const double size = std::abs(local.stiffness[k]) * (step_scales.empty() ? 1 : step_scales[k]);
      largest = std::max(largest, size);
      smallest = std::min(smallest, size);
      total += size;
      ++free;
    }
  }

  template <class Archive>
  void fields(Archive& archive) {
    archive(largest, smallest, total, free);
  }
};

/// The gains for one graph. They are kept, so that a cyclic schedule tunes each graph once.
struct GraphTuning {
  std::uint64_t fingerprint = 0;
  Tuning tuning;
  double window = 0;  ///< The rounds over which progress must show.

  template <class Archive>
  void fields(Archive& archive) {
    Gains& gains = tuning.gains;
    archive(fingerprint, gains.alpha, gains.step, gains.xi_step, gains.mixing_cap, tuning.outlook,
            tuning.time_constant, tuning.largest_step, tuning.load, window);
  }
};

struct ControllerState {
  GraphTuning current;
  std::vector<GraphTuning> known;  ///< For `curvature` and `step_divisor` as they are.
  CurvatureSummary curvature;
  Round tuned_at = 0;
  double start_distance = 0;
  Cause cause = Cause::kNone;
  double step_divisor = 1;
  int back_offs = 0;
  bool has_recovered = false;
  bool awaits_xi = false;  ///< The last back-off came before xi had settled, which may be why.
  double best_before_back_off = kInfinity;
  double theorem_monotonicity = 0;
  double theorem_lipschitz = 0;

  template <class Archive>
  void fields(Archive& archive) {
    archive(current, known, curvature, tuned_at, start_distance, cause, step_divisor, back_offs,
            has_recovered, awaits_xi, best_before_back_off, theorem_monotonicity,
            theorem_lipschitz);
    if (archive.is_exhausted()) return;  // Format 1 ends here.
    archive(current.tuning.gains.step_scales);
    for (GraphTuning& each : known) archive(each.tuning.gains.step_scales);
  }
};

}  // namespace nashnet::consensus
