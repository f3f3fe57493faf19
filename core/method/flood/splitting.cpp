#include "core/method/flood/splitting.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/numerics/vectors.hpp"

namespace nashnet::flood {
namespace {

/// Steps are renewed when one is too long or, after some passes, too short by these factors.
constexpr double kTooLong = 2;
constexpr double kTooShort = 3;
constexpr int kPassesBeforeLengthening = 8;
constexpr int kMaxStepChanges = 300;
constexpr double kHalfWay = 0.5;
constexpr double kAtRest = 1e-10;
/// This near to x, y is the better answer: it is exactly on its kinks and within its constraints.
constexpr double kNear = 1e-7;

}  // namespace

SplittingSolver::SplittingSolver(const Box& box, const std::vector<Constraint>& shared,
                                 Vector start)
    : start_(std::move(start)),
      linear_set_(box, shared),
      constraints_(shared.size()),
      multiplier_count_(shared.size()),
      iteration_(start_.size()) {
  if (!are_linear(shared)) {
    multiplier_count_ =
        curved_set_.emplace(nullptr, shared, box, Block{0, start_.size()}).multiplier_count();
  }
  start_over();
}

void SplittingSolver::start_over() {
  best_ = trial_ = {start_, Vector(start_.size()), Vector(multiplier_count_)};
  answer_ = start_;
  steps_.assign(start_.size(), 1);
  extents_.assign(start_.size(), 0);
  has_steps_ = has_been_feasible_ = false;
  rescalings_ = passes_since_rescaling_ = 0;
  iteration_.restart(start_);
}

void SplittingSolver::advance(Vector responses, Vector suggested_steps) {
  if (!all_finite(responses) || !all_finite(suggested_steps)) return step_back();
  const bool is_feasible = std::ranges::min(suggested_steps) > 0;
  if (!is_feasible && is_cautious_ && has_been_feasible_) return step_back();
  has_been_feasible_ = has_been_feasible_ || is_feasible;
  for (double& step : suggested_steps) step = std::abs(step);
  Vector move = difference(responses, trial_.x);
  const bool is_near = norm(move) <= kNear * norm(trial_.x);
  if (!is_feasible && !is_cautious_ && norm(move) <= kAtRest * norm(trial_.x)) {
    is_cautious_ = true;
    return start_over();
  }
  for (std::size_t k = 0; k < move.size(); ++k) move[k] /= std::sqrt(steps_[k]);
  passes_since_rescaling_ = std::min(passes_since_rescaling_ + 1, kPassesBeforeLengthening);
  if (!has_steps_ || iteration_.advance(std::move(move))) {
    best_ = trial_;
    for (std::size_t k = 0; k < responses.size(); ++k) {
      extents_[k] = std::max(extents_[k], std::abs(responses[k]));
    }
    answer_ = is_near ? responses : trial_.x;
    if (!has_steps_ || are_steps_stale(suggested_steps)) {
      restart(has_steps_ ? trial_.x : responses, suggested_steps);
    }
  }
  project();
}

Iterate SplittingSolver::iterate() const {
  const VectorView multipliers = VectorView(best_.multipliers).first(constraints_);
  return {.estimate = answer_,
          .multipliers = {multipliers.begin(), multipliers.end()},
          .prices = curved_set_ ? best_.prices : Vector()};
}

bool SplittingSolver::are_steps_stale(VectorView suggested) const {
  const bool may_lengthen = passes_since_rescaling_ == kPassesBeforeLengthening;
  return rescalings_ < kMaxStepChanges &&
         !std::ranges::equal(steps_, suggested, [&](double used, double wanted) {
           return used <= kTooLong * wanted && (!may_lengthen || wanted <= kTooShort * used);
         });
}

void SplittingSolver::restart(VectorView x, VectorView steps) {
  steps_.assign(steps.begin(), steps.end());
  Vector scaled(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    scaled[k] = (x[k] + steps_[k] * trial_.prices[k]) / std::sqrt(steps_[k]);
  }
  iteration_.restart(std::move(scaled));
  has_steps_ = true;
  rescalings_ = std::min(rescalings_ + 1, kMaxStepChanges);
  passes_since_rescaling_ = 0;
}

void SplittingSolver::step_back() {
  if (has_steps_ && iteration_.has_evaluation()) {
    iteration_.step_back();
    return project();
  }
  // No z is known to be good. Nearer to the edge of their domains, the players suggest other steps.
  Vector x = best_.x;
  add_scaled(x, kHalfWay, difference(trial_.x, x));
  trial_ = {std::move(x), Vector(start_.size()), Vector(multiplier_count_)};
  has_steps_ = false;
}

void SplittingSolver::project() {
  Vector z = iteration_.trial();
  for (std::size_t k = 0; k < z.size(); ++k) z[k] *= std::sqrt(steps_[k]);
  if (curved_set_) {
    Vector gradient = difference(best_.x, z);
    for (std::size_t k = 0; k < z.size(); ++k) gradient[k] /= steps_[k];
    curved_set_->apply(best_.x, gradient, steps_, trial_.multipliers, trial_.x);
  } else {
    ProjectionResult nearest = linear_set_.step(z, Vector(z.size()), steps_, trial_.multipliers);
    trial_.x = std::move(nearest.x);
    trial_.multipliers = std::move(nearest.multipliers);
  }
  for (std::size_t k = 0; k < z.size(); ++k) trial_.prices[k] = (z[k] - trial_.x[k]) / steps_[k];
}

template <typename Archive, typename Self>
void SplittingSolver::transfer(Archive& archive, Self& self) {
  const std::size_t size = self.start_.size();
  for (auto* point : {&self.trial_, &self.best_}) {
    archive.numbers(point->x, size);
    archive.numbers(point->prices, size);
    archive.numbers(point->multipliers, self.multiplier_count_);
  }
  archive.numbers(self.answer_, size);
  archive.numbers(self.steps_, size);
  archive.numbers(self.extents_, size);
  for (auto* flag : {&self.has_steps_, &self.is_cautious_, &self.has_been_feasible_})
    archive.whole(*flag, true);
  archive.whole(self.rescalings_, kMaxStepChanges);
  archive.whole(self.passes_since_rescaling_, kPassesBeforeLengthening);
  FixedPointIteration::transfer(archive, self.iteration_);
}

void SplittingSolver::save(Saver& saver) const { transfer(saver, *this); }
void SplittingSolver::load(Loader& loader) { transfer(loader, *this); }

}  // namespace nashnet::flood
