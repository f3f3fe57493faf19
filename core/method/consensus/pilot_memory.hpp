#pragma once

#include <algorithm>
#include <cmath>

#include "core/method/consensus/tuning.hpp"
#include "core/verdict/progress.hpp"

// What a Pilot remembers. Checkpoints store these fields in the order that `fields` gives them, so
// a change here needs a new checkpoint format.
namespace nashnet::pilot {

/// Why the pilot asked to choose again.
enum class Cause : std::uint8_t { kNone, kDrift, kRecovery, kGrowth, kOverflow, kCircling };

/// A terrain in a few numbers, enough to tell when the gains no longer suit it.
struct Outline {
  double stiffest = 0;
  double softest = kInfinity;
  double total = 0;
  std::size_t free = 0;

  Outline() = default;
  Outline(const LocalCurvature& local, VectorView step_scales) {
    for (std::size_t k = 0; k < local.stiffness.size(); ++k) {
      if (local.active_set[k]) continue;
      const double size = std::abs(local.stiffness[k]) * (step_scales.empty() ? 1 : step_scales[k]);
      stiffest = std::max(stiffest, size);
      softest = std::min(softest, size);
      total += size;
      ++free;
    }
  }

  template <class Archive>
  void fields(Archive& archive) {
    archive(stiffest, softest, total, free);
  }
};

/// The gains for one graph. They are kept, so that a cyclic schedule tunes each graph once.
struct Setting {
  std::uint64_t fingerprint = 0;
  Tuning tuning;
  double stretch = 0;  ///< The rounds over which progress must show.

  template <class Archive>
  void fields(Archive& archive) {
    Gains& gains = tuning.gains;
    archive(fingerprint, gains.alpha, gains.step, gains.xi_step, gains.mixing_cap, tuning.outlook,
            tuning.time_constant, tuning.largest_step, tuning.load, stretch);
  }
};

/// All that a pilot needs to go on after a restart.
struct Memory {
  Setting current;
  std::vector<Setting> known;  ///< For `outline` and `caution` as they are.
  Outline outline;
  Round tuned_at = 0;
  Progress progress;
  double start_distance = 0;
  Cause cause = Cause::kNone;
  double caution = 1;
  int setbacks = 0;
  bool has_recovered = false;
  bool awaits_xi = false;  ///< The last setback came before xi had settled, which may be all of it.
  double best_before_setback = kInfinity;
  std::vector<PlayerIndex> non_convex;  ///< The one seen at the last finite look, if any.
  double theorem_monotonicity = 0;
  double theorem_lipschitz = 0;
  /// While the residual is small and the error estimate is not: its best value, and when.
  double best_estimate = kNotANumber;
  Round best_estimate_at = 0;

  template <class Archive>
  void fields(Archive& archive) {
    archive(current, known, outline, tuned_at, progress, start_distance, cause, caution, setbacks,
            has_recovered, awaits_xi, best_before_setback, non_convex, theorem_monotonicity,
            theorem_lipschitz);
    if (archive.is_exhausted()) return;  // Format 1 ends here.
    archive(best_estimate, best_estimate_at, current.tuning.gains.step_scales);
    for (Setting& setting : known) archive(setting.tuning.gains.step_scales);
  }
};

}  // namespace nashnet::pilot
