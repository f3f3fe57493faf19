#include "core/method/flood/solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/method/flood/anderson.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet::flood {
namespace {

/// Progress is a residual this much of the one at the last progress.
constexpr double kProgress = 0.99;
/// Without progress, each cycle of trials gives the first few to mixing, the rest to extragradient.
constexpr int kPatience = 10;
constexpr int kCycle = 20;

/// Gains are renewed when they are off by this factor. The proof needs that to end some time.
constexpr double kStale = 2;
constexpr int kRescalings = 500;
/// A worse trial whose curvature is off by this factor is too far away to learn from.
constexpr double kFar = 4;
/// Gains are cut so that a step is at most this many times the size of the point.
constexpr double kReach = 1e3;
/// What is left of a step on stepping back. Being under a half, it also shrinks a step of one bit.
constexpr double kRetreat = 0.4;
constexpr double kLargestDamping = 4;

/// Extragradient contracts if stride * steepness is below 1. It aims lower than it must.
constexpr double kSafeStride = 0.9;
constexpr double kAimedStride = 0.7;
constexpr double kLargestStride = 1e12;

/// How many secants mixing blends. Its work grows with the square of this.
std::size_t memory_for(std::size_t dimension) { return dimension <= 256 ? 40 : 20; }

Vector scaled(Vector values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

bool differ_by(double factor, VectorView a, VectorView b) {
  return !std::ranges::equal(a, b, [factor](double one, double other) {
    return !(std::abs(one) > factor * std::abs(other) || std::abs(other) > factor * std::abs(one));
  });
}

}  // namespace

Vector gains_at(const Sample& sample, VectorView curvature, VectorView earlier) {
  double size = 1;
  for (const double entry : sample.x) size = std::max(size, std::abs(entry));
  Vector gains(curvature.size());
  for (std::size_t k = 0; k < gains.size(); ++k) {
    const double slope = std::abs(sample.gradient[k]) / size;
    const bool is_curved = std::isfinite(curvature[k]) && curvature[k] != 0;
    const double stiffness = is_curved ? std::max(std::abs(curvature[k]), slope / kReach)
                                       : std::max(slope, 1 / earlier[k]);
    gains[k] = stiffness > 0 ? 1 / stiffness : kInfinity;
  }
  const double least = std::ranges::min(gains);
  std::ranges::replace(gains, kInfinity, least < kInfinity ? least : 1);
  return gains;
}

Solver::Solver(FeasibleSet set, Vector start) : set_(std::move(set)), start_(std::move(start)) {
  start_over();
}

void Solver::restart_from(const Vector& x, Vector multipliers) {
  const Vector zeros(start_.size());
  state_ = {.trial = x,
            .curvature = zeros,
            .coupling = zeros,
            .natural_gains = Vector(start_.size(), kInfinity),
            .gains = zeros,
            .best = {x, zeros},
            .multipliers = std::move(multipliers),
            .anchor = {x, zeros}};
}

void Solver::advance(Vector gradient, VectorView curvature) {
  if (!all_finite(gradient)) return step_back();
  const Sample sample{state_.trial, std::move(gradient)};
  if (state_.history.empty()) {
    state_.gains = state_.natural_gains = gains_at(sample, curvature, state_.natural_gains);
    state_.curvature.assign(curvature.begin(), curvature.end());
  }
  state_.misses = std::min(state_.misses + 1, kCycle);
  const bool is_mixing = state_.move == Move::kMix && state_.misses < kPatience;

  ProjectionResult projection = step(sample.x, sample.gradient, 1);
  const bool is_best = distance_between(projection.x, sample.x) < state_.residual;
  if (is_mixing && !is_best && differ_by(kFar, curvature, state_.curvature)) return step_back();
  remember(sample);
  if (is_best) {
    accept(sample, std::move(projection));
    follow_curvature(curvature);
  } else if (state_.move == Move::kMix && !is_mixing) {
    follow_coupling(sample);
  }

  if (state_.residual < state_.goal) {
    set_goal();
    state_.misses = 0;
    mix();
  } else if (is_mixing) {
    mix();
  } else if (state_.move == Move::kMix) {
    predict();
  } else if (state_.move == Move::kPredict && !state_.has_stepped_back) {
    correct(sample);
  } else {
    move_anchor(sample);
  }
}

ProjectionResult Solver::step(VectorView x, VectorView gradient, double factor) const {
  return set_.step(x, gradient, scaled(state_.gains, factor), state_.multipliers);
}

// The Lipschitz constant between two samples, in the norm in which steps are projected.
double Solver::lipschitz_estimate(const Sample& from, const Sample& to) const {
  double rise = 0;
  double run = 0;
  for (std::size_t k = 0; k < start_.size(); ++k) {
    const double change = to.gradient[k] - from.gradient[k];
    const double move = to.x[k] - from.x[k];
    rise += change * state_.gains[k] * change;
    run += move / state_.gains[k] * move;
  }
  return run > 0 ? std::sqrt(rise / run) : 0;
}

// Units of decisions can exaggerate the plain ratio, and units of costs the steepness.
void Solver::follow_secant(const Sample& from, const Sample& to) {
  Vector reaction = difference(to.gradient, from.gradient);
  for (std::size_t k = 0; k < reaction.size(); ++k) reaction[k] *= state_.gains[k];
  const double run = distance_between(from.x, to.x);
  if (run == 0) return;
  const double steep = std::min(norm(reaction) / run, lipschitz_estimate(from, to));
  if (steep < kInfinity) state_.damping = 1 / std::max(steep, 1 / kLargestDamping);
}

void Solver::remember(const Sample& sample) {
  std::deque<Sample>& history = state_.history;
  if (!history.empty()) follow_secant(history.front(), sample);
  if (history.size() > memory_for(start_.size())) history.pop_back();
  history.push_front(sample);
}

void Solver::accept(const Sample& sample, ProjectionResult projection) {
  state_.best = sample;
  state_.residual = distance_between(projection.x, sample.x);
  state_.multipliers = std::move(projection.multipliers);
}

bool Solver::rescale() {
  Vector gains = state_.natural_gains;
  for (std::size_t k = 0; k < gains.size(); ++k) {
    if (gains[k] * state_.coupling[k] > 1) gains[k] = 1 / state_.coupling[k];
  }
  if (state_.rescalings == kRescalings || !differ_by(kStale, gains, state_.gains)) return false;
  ++state_.rescalings;
  state_.gains = std::move(gains);
  accept(state_.best, step(state_.best.x, state_.best.gradient, 1));
  state_.goal = kInfinity;
  return true;
}

void Solver::follow_curvature(VectorView curvature) {
  state_.natural_gains = gains_at(state_.best, curvature, state_.natural_gains);
  if (!rescale()) return;
  if (differ_by(kStale, curvature, state_.curvature)) {
    // What was learnt where the costs bend otherwise would mislead.
    state_.history.resize(1);
    std::ranges::fill(state_.coupling, 0);
  }
  state_.curvature.assign(curvature.begin(), curvature.end());
}

// A player whose gradient depends far more on others than on itself has a gain so large that its
// step drowns all the others. That is a common reason for mixing to stop gaining.
void Solver::follow_coupling(const Sample& sample) {
  const double run = distance_between(sample.x, state_.best.x);
  state_.coupling = scaled(difference(sample.gradient, state_.best.gradient), 1 / run);
  for (double& slope : state_.coupling) slope = std::isfinite(slope) ? std::abs(slope) : 0;
  if (rescale()) set_goal();
}

void Solver::set_goal() {
  state_.goal = kProgress * state_.residual;
  state_.anchor = state_.best;
}

void Solver::step_back() {
  Vector trial = state_.move == Move::kMix ? state_.best.x : state_.anchor.x;
  add_scaled(trial, kRetreat, difference(state_.trial, trial));
  state_.trial = std::move(trial);
  state_.has_stepped_back = true;
}

void Solver::propose(Move move, Vector trial) {
  state_.move = move;
  state_.has_stepped_back = false;
  if (!all_finite(trial)) trial = state_.best.x;
  state_.trial = std::move(trial);
}

void Solver::mix() {
  const Vector gains = scaled(state_.gains, state_.damping);
  propose(Move::kMix, mixed_step(set_, state_.history, gains, state_.multipliers));
}

void Solver::predict() {
  propose(Move::kPredict, step(state_.anchor.x, state_.anchor.gradient, state_.step_size).x);
}

void Solver::correct(const Sample& predicted) {
  const double step_size = state_.step_size;
  const double steep = lipschitz_estimate(state_.anchor, predicted);
  const double aim = steep > 0 ? kAimedStride / steep : kInfinity;
  state_.step_size = std::clamp(aim, step_size / 10, std::min(4 * step_size, kLargestStride));
  if (step_size * steep > kSafeStride) return predict();
  propose(Move::kCorrect, step(state_.anchor.x, predicted.gradient, step_size).x);
}

void Solver::move_anchor(const Sample& sample) {
  if (state_.has_stepped_back) state_.step_size *= kRetreat;
  state_.anchor = sample;
  if (state_.misses < kCycle) return predict();
  state_.misses = 0;
  mix();
}

template <typename Archive, typename Self>
void Solver::transfer(Archive& archive, Self& self) {
  auto& state = self.state_;
  const std::size_t size = self.start_.size();
  const auto transfer_sample = [&](auto& sample) {
    archive.numbers(sample.x, size);
    archive.numbers(sample.gradient, size);
  };
  archive.numbers(state.trial, size);
  archive.whole(state.move, Move::kCorrect);
  archive.whole(state.has_stepped_back, true);
  archive.length(state.history, memory_for(size) + 1);
  for (auto& sample : state.history) transfer_sample(sample);
  archive.numbers(state.natural_gains, size);
  archive.numbers(state.gains, size);
  archive.numbers(state.curvature, size);
  archive.numbers(state.coupling, size);
  archive.whole(state.rescalings, kRescalings);
  archive.number(state.damping);
  transfer_sample(state.best);
  archive.numbers(state.multipliers, self.set_.constraints());
  archive.number(state.residual);
  archive.number(state.goal);
  archive.whole(state.misses, kCycle);
  transfer_sample(state.anchor);
  archive.number(state.step_size);
}

void Solver::save(Saver& saver) const { transfer(saver, *this); }
void Solver::load(Loader& loader) { transfer(loader, *this); }

}  // namespace nashnet::flood
