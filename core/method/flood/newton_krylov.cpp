#include "core/method/flood/newton_krylov.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/method/flood/anderson.hpp"
#include "core/method/flood/solver.hpp"
#include "core/numerics/scales.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet::flood {
namespace {

/// It takes over after this many passes in which the residual has not halved, and waits longer for
/// each further attempt. The proof of convergence needs the attempts to end some time.
constexpr int kSlowPasses = 30;
constexpr int kMaxAttempts = 10;
constexpr int kMaxIterations = 100;

constexpr std::size_t kMaxBasis = 40;
constexpr double kForcingTerm = 1e-7;
constexpr double kIndependence = 1e-15;

/// Bisection finds the edge of the domain to the last bit in this many.
constexpr int kMaxCuts = 50;
constexpr double kSufficientDecrease = 1e-4;

}  // namespace

NewtonKrylov::NewtonKrylov(const FeasibleSet& set, std::size_t dimension)
    : set_(set), dimension_(dimension) {}

void NewtonKrylov::reset() { state_ = {}; }

bool NewtonKrylov::is_needed(double residual) {
  if (state_.attempts == kMaxAttempts) return false;
  if (residual < state_.residual_to_beat) {
    state_.residual_to_beat = residual / 2;
    state_.slow_passes = 0;
  }
  return ++state_.slow_passes > kSlowPasses * (state_.attempts + 1);
}

void NewtonKrylov::begin(VectorView x, VectorView multipliers) {
  const Vector point(x.begin(), x.end());
  const Vector zeros(dimension_);
  state_ = {.phase = Phase::kFirstGradient,
            .attempts = state_.attempts + 1,
            .trial = point,
            .base = {point, zeros},
            .gains = Vector(dimension_, kInfinity),
            .multipliers = {multipliers.begin(), multipliers.end()},
            .step = zeros,
            .candidate = {zeros, zeros},
            .candidate_curvature = zeros};
}

Vector NewtonKrylov::scales() const { return coordinate_scales({}, state_.base.x); }

double NewtonKrylov::rounding_floor() const {
  return 4 * kEpsilon * std::sqrt(static_cast<double>(dimension_));
}

Vector NewtonKrylov::direction() const {
  if (state_.phase != Phase::kProducts) return {};
  Vector direction = scales();
  for (std::size_t k = 0; k < dimension_; ++k) direction[k] *= state_.basis.back()[k];
  return direction;
}

ProjectionResult NewtonKrylov::project(const Sample& sample) const {
  return set_.step(sample.x, sample.gradient, state_.gains, state_.multipliers);
}

// A step far smaller than x loses its digits in the projection. Along the face they are restored.
Vector NewtonKrylov::scaled_step(const Sample& sample) const {
  const ProjectionResult projection = project(sample);
  Vector step = difference(projection.x, sample.x);
  Vector lost(dimension_);
  for (std::size_t k = 0; k < dimension_; ++k)
    lost[k] = -state_.gains[k] * sample.gradient[k] - step[k];
  set_.face_of(projection, state_.gains).flatten(lost);
  const Vector sizes = scales();
  for (std::size_t k = 0; k < dimension_; ++k) step[k] = (step[k] + lost[k]) / sizes[k];
  return step;
}

void NewtonKrylov::advance(Vector reported, VectorView curvature) {
  if (state_.phase == Phase::kLineSearch) {
    search({state_.trial, std::move(reported)}, curvature);
  } else if (!all_finite(reported)) {
    state_.phase = Phase::kIdle;
  } else if (state_.phase == Phase::kFirstGradient) {
    move_to({state_.trial, std::move(reported)}, curvature);
  } else {
    extend_basis(reported);
  }
}

void NewtonKrylov::move_to(Sample sample, VectorView curvature) {
  state_.trial = sample.x;
  state_.gains = gains_at(sample, curvature, state_.gains);
  state_.base = std::move(sample);
  state_.multipliers = project(state_.base).multipliers;
  Vector step = scaled_step(state_.base);
  const double residual = norm(step);
  // At the floor there is nothing better to hand back to.
  if (residual > rounding_floor()) ++state_.iterations;
  if (!(residual > 0 && residual < kInfinity) || state_.iterations == kMaxIterations) {
    state_.phase = Phase::kIdle;
    return;
  }
  for (double& entry : step) entry /= residual;
  state_.basis = {std::move(step)};
  state_.images.clear();
  state_.phase = Phase::kProducts;
}

void NewtonKrylov::extend_basis(VectorView derivative) {
  const Face face = set_.face_of(project(state_.base), state_.gains);
  const Vector sizes = scales();
  const Vector along = direction();
  Vector on_face = along;
  Vector image(dimension_);
  for (std::size_t k = 0; k < dimension_; ++k) image[k] = state_.gains[k] * derivative[k];
  face.flatten(on_face);
  face.flatten(image);
  for (std::size_t k = 0; k < dimension_; ++k)
    image[k] = (along[k] - on_face[k] + image[k]) / sizes[k];
  state_.images.push_back(image);

  Vector rest = scaled_step(state_.base);
  const double residual = norm(rest);
  const Vector weights = least_squares(state_.images, rest, kIndependence);
  for (std::size_t j = 0; j < weights.size(); ++j) add_scaled(rest, -weights[j], state_.images[j]);

  const double whole = norm(image);
  for (int pass = 0; pass < 2; ++pass) {  // The second removes the rounding of the first.
    for (const Vector& earlier : state_.basis) add_scaled(image, -dot(image, earlier), earlier);
  }
  const double new_part = norm(image);
  if (norm(rest) > kForcingTerm * residual && new_part > kIndependence * whole &&
      state_.basis.size() < std::min(dimension_, kMaxBasis)) {
    for (double& entry : image) entry /= new_part;
    state_.basis.push_back(std::move(image));
    return;
  }

  std::ranges::fill(state_.step, 0);
  for (std::size_t j = 0; j < weights.size(); ++j)
    add_scaled(state_.step, weights[j], state_.basis[j]);
  for (std::size_t k = 0; k < dimension_; ++k) state_.step[k] *= sizes[k];
  state_.phase = all_finite(state_.step) ? Phase::kLineSearch : Phase::kIdle;
  state_.too_long = 1;
  state_.cuts = 0;
  state_.candidate_length = 0;
  state_.candidate_residual = residual;
  try_length(1);
}

void NewtonKrylov::try_length(double length) {
  state_.length = length;
  Vector x = state_.base.x;
  add_scaled(x, length, state_.step);
  state_.trial = set_.step(x, Vector(dimension_), state_.gains, Vector(set_.constraints())).x;
}

// Backtracking. Where the full step leaves the domain, the solution is often just inside its edge,
// so the search goes on by bisection for as long as the residual falls.
void NewtonKrylov::search(Sample sample, VectorView curvature) {
  const bool is_defined = all_finite(sample.gradient);
  const double residual = is_defined ? norm(scaled_step(sample)) : kInfinity;
  const double gain = kSufficientDecrease * (state_.length - state_.candidate_length);
  const bool is_better =
      residual < (1 - gain) * state_.candidate_residual || residual <= rounding_floor();
  if (is_better) {
    state_.candidate = std::move(sample);
    state_.candidate_curvature.assign(curvature.begin(), curvature.end());
    state_.candidate_length = state_.length;
    state_.candidate_residual = residual;
  } else {
    state_.too_long = state_.length;
  }
  const bool has_candidate = state_.candidate_length > 0;
  const bool is_settled =
      is_better ? state_.length == 1 || residual <= rounding_floor() : is_defined && has_candidate;
  if (!is_settled && ++state_.cuts < kMaxCuts) {
    try_length((state_.candidate_length + state_.too_long) / 2);
  } else if (has_candidate) {
    state_.has_moved = true;
    move_to(state_.candidate, state_.candidate_curvature);
  } else {
    state_.phase = Phase::kIdle;
  }
}

template <typename Archive, typename Self>
void NewtonKrylov::transfer(Archive& archive, Self& self) {
  auto& state = self.state_;
  archive.whole(state.phase, Phase::kLineSearch);
  archive.whole(state.attempts, kMaxAttempts);
  archive.whole(state.slow_passes, kSlowPasses * kMaxAttempts);
  archive.number(state.residual_to_beat);
  if (state.phase == Phase::kIdle) return;
  for (auto* values : {&state.trial, &state.base.x, &state.base.gradient, &state.gains, &state.step,
                       &state.candidate.x, &state.candidate.gradient, &state.candidate_curvature}) {
    archive.numbers(*values, self.dimension_);
  }
  archive.numbers(state.multipliers, self.set_.constraints());
  for (auto* list : {&state.basis, &state.images}) {
    archive.length(*list, kMaxBasis);
    for (auto& values : *list) archive.numbers(values, self.dimension_);
  }
  archive.whole(state.iterations, kMaxIterations);
  archive.whole(state.has_moved, true);
  archive.whole(state.cuts, kMaxCuts);
  for (auto* value :
       {&state.length, &state.too_long, &state.candidate_length, &state.candidate_residual}) {
    archive.number(*value);
  }
}

void NewtonKrylov::save(Saver& saver) const { transfer(saver, *this); }

void NewtonKrylov::load(Loader& loader) {
  transfer(loader, *this);
  Loader::require(state_.phase != Phase::kProducts ||
                  state_.basis.size() == state_.images.size() + 1);
}

}  // namespace nashnet::flood
