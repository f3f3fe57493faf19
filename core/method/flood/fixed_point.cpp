#include "core/method/flood/fixed_point.hpp"

#include <algorithm>
#include <utility>

#include "core/method/flood/anderson.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet::flood {
namespace {

/// Progress is a move this much of the one at the last progress.
constexpr double kMoveProgress = 0.99;
/// Without progress, each cycle of trials gives this many to mixing, the rest to extragradient.
constexpr int kMixingTrials = 12;
/// A mixed trial whose move is this many times the last one is discarded.
constexpr double kWorse = 1.3;
constexpr double kSameMove = 1e-3;
constexpr double kFirstRadius = 100;
constexpr double kLeastRadius = 4;
constexpr double kLargestRadius = 1e12;
/// A secant along which the move changes less than this shows only rounding.
constexpr double kFlat = 1e-10;
constexpr double kBacktracking = 0.4;
constexpr double kRiseIndependence = 1e-7;

/// Extragradient contracts if its step size times the Lipschitz constant is below 1.
constexpr double kSafeStep = 0.9;
constexpr double kAimedStep = 0.7;
constexpr double kLargestStep = 1e12;

}  // namespace

void FixedPointIteration::restart(Vector trial) {
  *this = FixedPointIteration(dimension_);
  anchor_ = {trial, Vector(dimension_)};
  trial_ = std::move(trial);
  radius_ = kFirstRadius;
}

bool FixedPointIteration::advance(Vector move) {
  const double length = norm(move);
  misses_ = std::min(misses_ + 1, kCycle);
  if (rule_ == Rule::kMix && !history_.empty()) {
    const Evaluation& last = history_.front();
    const double last_length = norm(last.move);
    const Vector run = difference(trial_, last.point);
    const double reach = norm(run) / last_length;
    if (length > 2 * last_length) radius_ = std::max(kLeastRadius, std::min(radius_, reach) / 4);
    if (length <= last_length && reach > radius_ / 2)
      radius_ = std::min(4 * radius_, kLargestRadius);
    // The map is smooth only piece by piece, and secants from other pieces mislead.
    if (length > kWorse * last_length && history_.size() > 1) {
      history_.resize(1);
      misses_ < kMixingTrials ? mix() : predict();
      return false;
    }
    // Where the map only shifts, as while a price builds up, double the step until that ends.
    if (distance_between(move, last.move) < kSameMove * length && reach > 0.5 &&
        reach < kLargestRadius && dot(run, move) > 0.99 * norm(run) * length) {
      anchor_ = {trial_, std::move(move)};
      history_.assign(1, anchor_);
      --misses_;
      propose(Rule::kMix, trial_, 2 * reach, anchor_.move);
      return false;
    }
  }
  if (history_.size() > memory()) history_.pop_back();
  const Evaluation& now = history_.emplace_front(Evaluation{trial_, std::move(move)});
  const bool is_shortest = length < shortest_;
  shortest_ = std::min(shortest_, length);

  if (length < goal_) {
    goal_ = kMoveProgress * length;
    anchor_ = now;
    misses_ = 0;
    mix();
  } else if (rule_ == Rule::kMix) {
    misses_ < kMixingTrials ? mix() : predict();
  } else if (rule_ == Rule::kPredict) {
    correct(now);
  } else {
    anchor_ = now;
    if (misses_ == kCycle) misses_ = 0;
    misses_ == 0 ? mix() : predict();
  }
  return is_shortest;
}

void FixedPointIteration::step_back() {
  if (rule_ != Rule::kMix) {
    step_size_ *= kBacktracking;
    return predict();
  }
  propose(Rule::kMix, anchor_.point, kBacktracking, difference(trial_, anchor_.point));
}

void FixedPointIteration::propose(Rule rule, Vector from, double length, VectorView direction) {
  rule_ = rule;
  add_scaled(from, length, direction);
  trial_ = all_finite(from) ? std::move(from) : anchor_.point;
}

void FixedPointIteration::mix() {
  std::vector<Vector> runs;
  std::vector<Vector> rises;
  for (std::size_t j = 1; j < history_.size(); ++j) {
    Vector run = difference(history_[j - 1].point, history_[j].point);
    Vector rise = difference(history_[j - 1].move, history_[j].move);
    if (!(norm(rise) > kFlat * norm(run))) continue;
    runs.push_back(std::move(run));
    rises.push_back(std::move(rise));
  }
  const auto& [point, move] = history_.front();
  const Vector weights = least_squares(rises, move, kRiseIndependence);
  Vector direction = move;
  for (std::size_t j = 0; j < weights.size(); ++j) {
    add_scaled(direction, -weights[j], runs[j]);
    add_scaled(direction, -weights[j], rises[j]);
  }
  const double allowed = radius_ * norm(move);
  const double length = norm(direction);
  propose(Rule::kMix, point, length > allowed ? allowed / length : 1, direction);
}

void FixedPointIteration::predict() {
  propose(Rule::kPredict, anchor_.point, step_size_, anchor_.move);
}

void FixedPointIteration::correct(const Evaluation& predicted) {
  const double step = step_size_;
  const double run = distance_between(predicted.point, anchor_.point);
  const double lipschitz = run > 0 ? distance_between(predicted.move, anchor_.move) / run : 0;
  const double aim = lipschitz > 0 ? kAimedStep / lipschitz : kInfinity;
  step_size_ = std::clamp(aim, step / 10, std::min(4 * step, kLargestStep));
  if (step * lipschitz > kSafeStep) return predict();
  propose(Rule::kCorrect, anchor_.point, step, predicted.move);
}

}  // namespace nashnet::flood
