#include "report/forecast.hpp"

#include <algorithm>
#include <cmath>

namespace nashnet {
namespace {

constexpr std::size_t kMinPoints = 4;
constexpr std::size_t kMaxPoints = 32;

}  // namespace

void Forecast::add(const Sample& sample) {
  const double error = std::max({sample.residual, sample.disagreement, sample.violation});
  points_.push_back(
      {static_cast<double>(sample.round), sample.elapsed, std::log(error / sample.scale)});
  if (points_.size() > kMaxPoints) points_.pop_front();
}

void Forecast::note(const Event& event) {
  if (event.kind == Event::Kind::kTuning || event.kind == Event::Kind::kSwap) points_.clear();
}

std::optional<double> Forecast::rate() const {
  if (points_.size() < kMinPoints) return std::nullopt;
  double mean_round = 0;
  for (const Point& point : points_) mean_round += point.round;
  mean_round /= static_cast<double>(points_.size());
  double covariance = 0;
  double variance = 0;
  for (const Point& point : points_) {
    covariance += (point.round - mean_round) * (point.log_error - points_.front().log_error);
    variance += (point.round - mean_round) * (point.round - mean_round);
  }
  const double slope = covariance / variance;
  if (!std::isfinite(slope)) return std::nullopt;
  return -slope;
}

std::optional<double> Forecast::rounds_per_second() const {
  if (points_.empty()) return std::nullopt;
  const Seconds span = points_.back().elapsed - points_.front().elapsed;
  if (span.count() <= 0) return std::nullopt;
  return (points_.back().round - points_.front().round) / span.count();
}

std::optional<double> Forecast::rounds_left() const {
  if (points_.empty()) return std::nullopt;
  const Point& now = points_.back();
  const double to_limit = static_cast<double>(stop_.rounds.value_or(stop_.max_rounds)) - now.round;
  if (stop_.rounds) return to_limit;
  const double decay = rate().value_or(0);
  if (decay <= 0) return std::nullopt;
  return std::max(0.0, std::min(to_limit, (now.log_error - std::log(stop_.tolerance)) / decay));
}

std::optional<Seconds> Forecast::time_left() const {
  const std::optional<double> rounds = rounds_left();
  const std::optional<double> speed = rounds_per_second();
  if (!rounds || !speed) return std::nullopt;
  return Seconds(*rounds / *speed);
}

}  // namespace nashnet
