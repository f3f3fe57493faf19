#include "core/method/flood/anderson.hpp"

#include <optional>
#include <utility>

#include "core/numerics/vectors.hpp"

namespace nashnet::flood {
namespace {

constexpr double kIndependence = 1e-7;
/// The most faces that one search visits.
constexpr int kFaces = 4;
constexpr int kHalvings = 6;

using nashnet::add_scaled;

void add_scaled(Sample& sum, double factor, const Sample& sample) {
  add_scaled(sum.x, factor, sample.x);
  add_scaled(sum.gradient, factor, sample.gradient);
}

struct Blend {
  Sample sample;
  ProjectionResult projection;
  Vector step;
  double length = 0;
};

/// Gauss-Newton on the length of the projected step, which is affine in the blend on each face.
class Mixer {
 public:
  Mixer(const FeasibleSet& set, const std::deque<Sample>& history, VectorView gains)
      : set_(set), gains_(gains) {
    secants_.reserve(history.size());
    for (std::size_t j = 1; j < history.size(); ++j) {
      add_scaled(secants_.emplace_back(history[j - 1]), -1, history[j]);
    }
  }

  [[nodiscard]] Blend blend(Sample sample, VectorView guess) const {
    ProjectionResult projection = set_.step(sample.x, sample.gradient, gains_, guess);
    Vector step = difference(projection.x, sample.x);
    const double length = norm(step);
    return {std::move(sample), std::move(projection), std::move(step), length};
  }

  /// The change of blend that would be best if the step kept ending on `face`.
  [[nodiscard]] Sample best_change(const Blend& from, const Face& face) const {
    std::vector<Vector> columns;
    columns.reserve(secants_.size());
    for (const auto& [x, gradient] : secants_) {
      Vector& column = columns.emplace_back(x);
      for (std::size_t k = 0; k < x.size(); ++k) column[k] -= gains_[k] * gradient[k];
      face.flatten(column);
      for (std::size_t k = 0; k < x.size(); ++k) column[k] = x[k] - column[k];
    }
    const Vector weights = least_squares(std::move(columns), from.step, kIndependence);
    Sample change{Vector(gains_.size()), Vector(gains_.size())};
    for (std::size_t j = 0; j < weights.size(); ++j) {
      if (weights[j] != 0) add_scaled(change, weights[j], secants_[j]);
    }
    return change;
  }

  [[nodiscard]] std::optional<Blend> shorter(const Blend& from, const Sample& change) const {
    double share = 1;
    for (int halvings = 0; halvings <= kHalvings; ++halvings, share /= 2) {
      Sample sample = from.sample;
      add_scaled(sample, share, change);
      Blend next = blend(std::move(sample), from.projection.multipliers);
      if (next.length < from.length) return next;
    }
    return std::nullopt;
  }

 private:
  const FeasibleSet& set_;
  VectorView gains_;
  std::vector<Sample> secants_;
};

}  // namespace

Vector least_squares(std::vector<Vector> columns, Vector target, double independence) {
  const std::size_t count = columns.size();
  Vector overlaps(count * count);  // Of column j with an earlier i, at j * count + i.
  Vector squares(count);           // Zero for a column that is left out.
  Vector weights(count);
  for (std::size_t j = 0; j < count; ++j) {
    Vector& column = columns[j];
    const double whole = dot(column, column);
    for (std::size_t i = 0; i < j; ++i) {
      if (squares[i] == 0) continue;
      overlaps[j * count + i] = dot(columns[i], column) / squares[i];
      add_scaled(column, -overlaps[j * count + i], columns[i]);
    }
    const double rest = dot(column, column);
    if (!(rest > independence * independence * whole)) continue;
    squares[j] = rest;
    weights[j] = dot(column, target) / rest;
    add_scaled(target, -weights[j], column);
  }
  for (std::size_t j = count; j-- > 0;) {
    for (std::size_t i = 0; squares[j] != 0 && i < j; ++i) {
      weights[i] -= overlaps[j * count + i] * weights[j];
    }
  }
  return weights;
}

Vector mixed_step(const FeasibleSet& set, const std::deque<Sample>& history, VectorView gains,
                  VectorView multipliers) {
  const Mixer mixer(set, history, gains);
  Blend blend = mixer.blend(history.front(), multipliers);
  for (int faces = 0; faces < kFaces; ++faces) {
    const Face face = set.face_of(blend.projection, gains);
    std::optional<Blend> next = mixer.shorter(blend, mixer.best_change(blend, face));
    if (!next) break;
    blend = std::move(*next);
    if (set.face_of(blend.projection, gains) == face) break;
  }
  return std::move(blend.projection.x);
}

}  // namespace nashnet::flood
