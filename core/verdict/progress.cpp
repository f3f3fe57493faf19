#include "core/verdict/progress.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet {
namespace {

Vector position(const Residuals& now) {
  Vector all = now.decisions;
  all.insert(all.end(), now.multipliers.begin(), now.multipliers.end());
  return all;
}

double gap(VectorView a, VectorView b) {
  double largest = 0;
  for (std::size_t k = 0; k < std::min(a.size(), b.size()); ++k) {
    largest = std::max(largest, std::abs(a[k] - b[k]));
  }
  return largest;
}

}  // namespace

Progress::Progress(const Residuals& now)
    : began_(now.round),
      first_(std::max(now.distance(), now.scale)),
      window_began_(now.round),
      origin_(position(now)),
      previous_(origin_) {}

void Progress::observe(const Residuals& now, double window, double fraction, bool may_recover) {
  best_ = std::min(best_, now.distance());
  peak_ = std::max(peak_, now.distance());
  Vector here = position(now);
  path_ += gap(here, previous_);
  previous_ = std::move(here);
  const double length = std::max(window, static_cast<double>(window_began_ - began_) / 4);
  if (static_cast<double>(now.round - window_began_) >= length)
    close_window(now, fraction, may_recover);
}

void Progress::close_window(const Residuals& now, double fraction, bool may_recover) {
  const double travelled = gap(previous_, origin_);
  const bool travels = travelled > 0.7 * path_ && travelled > 1e-13 * now.scale;
  const bool improves = peak_ < fraction * lowest_peak_ || best_ < fraction * best_before_;
  const bool recovers = may_recover && peak_ < 0.95 * last_peak_;
  idle_ = travels || improves || recovers ? 0 : idle_ + 1;
  rising_ = peak_ > last_peak_ ? rising_ + 1 : 0;
  last_peak_ = peak_;
  lowest_peak_ = std::min(lowest_peak_, peak_);
  best_before_ = best_;
  window_began_ = now.round;
  peak_ = 0;
  path_ = 0;
  origin_ = previous_;
}

}  // namespace nashnet
