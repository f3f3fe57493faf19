#pragma once

#include "core/verdict/residuals.hpp"

namespace nashnet {

/// Follows one attempt's distance from an equilibrium. That distance rises and falls on the way,
/// so it is judged over whole stretches of rounds, which lengthen as the attempt ages.
class Progress {
 public:
  Progress() = default;
  explicit Progress(const Residuals& now);

  /// A stretch lasts at least `stretch` rounds. It is idle unless it cuts the distance to `share`
  /// of the best so far, or the decisions travel steadily one way. With `may_recover`, a peak
  /// below that of the stretch before is enough.
  void observe(const Residuals& now, double stretch, double share, bool may_recover);

  [[nodiscard]] bool has_begun() const { return !origin_.empty(); }
  [[nodiscard]] Round began() const { return began_; }
  /// The distance at the beginning, or the decisions' size if that is more.
  [[nodiscard]] double first() const { return first_; }
  [[nodiscard]] double best() const { return best_; }
  /// How many of the latest stretches were idle.
  [[nodiscard]] int idle() const { return idle_; }
  /// How many of the latest stretches each had a higher peak than the one before.
  [[nodiscard]] int rising() const { return rising_; }

  template <class Archive>
  void fields(Archive& archive) {
    archive(began_, first_, best_, idle_, rising_, last_peak_, lowest_peak_, best_before_,
            stretch_began_, peak_, path_, origin_, previous_);
  }

 private:
  void close_stretch(const Residuals& now, double share, bool may_recover);

  Round began_ = 0;
  double first_ = kInfinity;
  double best_ = kInfinity;
  int idle_ = 0;
  int rising_ = 0;
  double last_peak_ = kInfinity;
  double lowest_peak_ = kInfinity;
  double best_before_ = kInfinity;

  // Of the current stretch.
  Round stretch_began_ = 0;
  double peak_ = 0;
  double path_ = 0;
  Vector origin_;
  Vector previous_;
};

}  // namespace nashnet
