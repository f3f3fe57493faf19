#include "core/verdict/tracking.hpp"

#include <algorithm>

#include "core/numerics/vectors.hpp"

namespace nashnet {
namespace {

/// Puts each plant's `part` in its player's place in `joint`.
Vector gather(const Layout& layout, std::span<const Iterate> iterates, Vector PlantReading::*part,
              Vector joint) {
  for (PlayerIndex player = 0; player < iterates.size(); ++player) {
    std::ranges::copy(iterates[player].plant.*part, &joint[layout.block(player).offset]);
  }
  return joint;
}

Vector tracking_errors(const Layout& layout, std::span<const Iterate> iterates) {
  return gather(layout, iterates, &PlantReading::tracking_error, Vector(layout.dimension()));
}

}  // namespace

double tracking_error(const Game& game, std::span<const Iterate> iterates,
                      const Residuals& references) {
  if (game.plants.empty()) return 0;
  return scaled_norm(tracking_errors(game.layout, iterates),
                     coordinate_scales(game.start, references.decisions));
}

Residuals residuals_of_outputs(const Game& game, const Costs& costs,
                               std::span<const Iterate> iterates, const Residuals& references) {
  Residuals result = references;
  result.decisions = gather(game.layout, iterates, &PlantReading::output, references.decisions);
  if (references.undefined || !all_finite(result.decisions)) return result;

  // An output may leave its bounds, beyond which a cost need not be defined.
  Vector bounded = result.decisions;
  for (std::size_t k = 0; k < bounded.size(); ++k) {
    bounded[k] = std::clamp(bounded[k], game.box.lower[k], game.box.upper[k]);
  }
  std::vector<Iterate> blocks;
  for (PlayerIndex player = 0; player < iterates.size(); ++player) {
    const VectorView own = game.layout.block(player).of(bounded);
    blocks.push_back({.estimate = {own.begin(), own.end()}});
  }
  blocks.front().multipliers = references.multipliers;
  blocks.front().prices = references.prices;
  Residuals there = compute_residuals(game, costs, blocks, references.round);
  if (!there.undefined) {
    there.decisions = std::move(result.decisions);
    there.series = references.series;
    result = std::move(there);
  }
  result.disagreement =
      std::max(references.disagreement, largest_magnitude(tracking_errors(game.layout, iterates)));
  return result;
}

}  // namespace nashnet
