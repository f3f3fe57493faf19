#include "core/method/relay/oscillation_detector.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nashnet::relay {
namespace {

/// A window's path may be this many times the shortest before it.
constexpr double kGrowth = 10;
/// A path is straight if its ends lie this share of its length apart.
constexpr double kStraight = 0.9;
/// A span holds several swings once its path is this many times its reach.
constexpr double kSwings = 8;
constexpr double kShortestSpan = 4;
/// The swings are undamped if this many spans in a row fail to slow them by this factor.
constexpr int kUndampedSpans = 3;
constexpr double kDamping = 0.9;
/// A path this short beside the estimate is rounding.
constexpr double kNoise = 1e-11;

double manhattan_distance(VectorView a, VectorView b) {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += std::abs(a[k] - b[k]);
  return sum;
}

double manhattan_norm(VectorView a) {
  double sum = 0;
  for (const double entry : a) sum += std::abs(entry);
  return sum;
}

}  // namespace

bool OscillationDetector::observe(const Vector& estimate, double elapsed) {
  if (phase_ < 0) {
    anchor_ = estimate;
  } else {
    window_path_ += manhattan_distance(estimate, previous_);
    span_.reach = std::max(span_.reach, manhattan_distance(estimate, anchor_));
  }
  previous_ = estimate;
  phase_ += elapsed;
  return phase_ >= 1 && close_window();
}

bool OscillationDetector::close_window() {
  const double path = std::exchange(window_path_, 0);
  phase_ = 0;
  ++windows_;
  ++span_.windows;
  span_.path += path;
  least_window_path_ = std::min(least_window_path_, path);
  // Shorter steps would not cure an estimate that only gathers speed.
  const bool has_turned = manhattan_distance(previous_, anchor_) < kStraight * span_.path;
  const bool has_grown = has_turned && path > kGrowth * least_window_path_;
  const bool is_undamped = close_span();
  return (has_grown || is_undamped) && path > kNoise * manhattan_norm(previous_);
}

bool OscillationDetector::close_span() {
  if (span_.windows < kShortestSpan) return false;
  const bool swings = span_.path > kSwings * span_.reach;
  if (!swings && span_.windows < windows_ / 2) return false;

  const double speed = span_.path / span_.windows;
  if (swings && speed >= kDamping * least_speed_) {
    ++undamped_spans_;
  } else {
    undamped_spans_ = 0;
    if (swings) least_speed_ = speed;
  }
  span_ = {};
  anchor_ = previous_;
  return undamped_spans_ >= kUndampedSpans;
}

}  // namespace nashnet::relay
