#pragma once

#include "core/verdict/residuals.hpp"

namespace nashnet {

/// Follows one attempt's distance from an equilibrium. That distance rises and falls on the way,
/// so it is judged over whole windows of rounds, which lengthen as the attempt ages.
class Progress {
 public:
  Progress() = default;
  explicit Progress(const Residuals& now);

  /// A window lasts at least `window` rounds. It is idle unless it cuts the distance to `fraction`
  /// of the best so far, or the decisions travel steadily one way. With `may_recover`, a peak
  /// below that of the window before is enough.
  void observe(const Residuals& now, double window, double fraction, bool may_recover);

  [[nodiscard]] bool has_begun() const { return !origin_.empty(); }
  [[nodiscard]] Round began() const { return began_; }
  /// The distance at the beginning, or the decisions' size if that is more.
  [[nodiscard]] double first() const { return first_; }
  [[nodiscard]] double best() const { return best_; }
  /// How many of the latest windows were idle.
  [[nodiscard]] int idle() const { return idle_; }
  /// How many of the latest windows each had a higher peak than the one before.
  [[nodiscard]] int rising() const { return rising_; }

  template <class Archive>
  void fields(Archive& archive) {
    archive(began_, first_, best_, idle_, rising_, last_peak_, lowest_peak_, best_before_,
            window_began_, peak_, path_, origin_, previous_);
  }

 private:
  void close_window(const Residuals& now, double fraction, bool may_recover);

  Round began_ = 0;
  double first_ = kInfinity;
  double best_ = kInfinity;
  int idle_ = 0;
  int rising_ = 0;
  double last_peak_ = kInfinity;
  double lowest_peak_ = kInfinity;
  double best_before_ = kInfinity;

  // Of the current window.
  Round window_began_ = 0;
  double peak_ = 0;
  double path_ = 0;
  Vector origin_;
  Vector previous_;
};

}  // namespace nashnet
