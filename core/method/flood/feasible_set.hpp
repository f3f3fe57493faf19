#pragma once

#include <utility>
#include <vector>

#include "core/game/game.hpp"
#include "core/method/flood/face.hpp"

namespace nashnet::flood {

/// A joint decision, and every player's own gradient there.
struct Sample {
  Vector x;
  Vector gradient;
};

/// Where a projected step ends, and the multipliers that keep it within the shared constraints.
struct ProjectionResult {
  Vector x;
  Vector multipliers;
};

/// The joint decisions within the bounds that meet the shared constraints.
class FeasibleSet {
 public:
  FeasibleSet(Box box, std::vector<Constraint> shared)
      : box_(std::move(box)), shared_(std::move(shared)) {}

  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] const std::vector<Constraint>& shared() const { return shared_; }
  [[nodiscard]] std::size_t constraints() const { return shared_.size(); }

  /// The point of the set nearest to x - gains * gradient, where coordinate k's square counts
  /// 1 / gains[k]. The search for its multipliers starts at `guess`.
  [[nodiscard]] ProjectionResult step(VectorView x, VectorView gradient, VectorView gains,
                                      VectorView guess) const;
  /// The face on which steps near the one that gave `projection` end.
  [[nodiscard]] Face face_of(const ProjectionResult& projection, VectorView gains) const;

 private:
  Box box_;
  std::vector<Constraint> shared_;
};

}  // namespace nashnet::flood
