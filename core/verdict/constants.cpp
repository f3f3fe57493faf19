#include "core/verdict/constants.hpp"

#include <algorithm>
#include <cmath>

#include "core/numerics/eigenvalues.hpp"
#include "core/verdict/jacobian.hpp"
#include "core/verdict/residuals.hpp"

namespace nashnet {
namespace {

/// An eigenvalue this small beside the Jacobian's norm is rounding.
constexpr double kNegligible = 1e-13;
constexpr std::size_t kExactProducts = 400;
constexpr std::size_t kSampledProducts = 30;

/// Of the symmetric part of the Jacobian's rows and columns in `part`.
EigenvalueRange symmetric_range(const Jacobian& jacobian, Block part, std::size_t products) {
  const auto multiply = [&](VectorView x) {
    Vector result(part.size);
    for (std::size_t row = 0; row < part.size; ++row) {
      const double half = x[row] / 2;
      double along_row = 0;
      for (const Term& term : jacobian.rows[part.offset + row]) {
        if (term.operand < part.offset || term.operand >= part.end()) continue;
        const std::size_t column = term.operand - part.offset;
        along_row += term.coefficient * x[column];
        result[column] += term.coefficient * half;
      }
      result[row] += along_row / 2;
    }
    return result;
  };
  return eigenvalue_range(part.size, multiply, products);
}

/// The spectral norm of the Jacobian's rows in `part`.
double spectral_norm(const Jacobian& jacobian, Block part, std::size_t products) {
  const auto multiply = [&](VectorView y) {
    Vector spread(jacobian.rows.size());
    for (std::size_t row = 0; row < part.size; ++row) {
      for (const Term& term : jacobian.rows[part.offset + row]) {
        spread[term.operand] += term.coefficient * y[row];
      }
    }
    Vector result(part.size);
    for (std::size_t row = 0; row < part.size; ++row) {
      result[row] = jacobian.dot(part.offset + row, spread.data());
    }
    return result;
  };
  return jacobian.norm * std::sqrt(largest_eigenvalue(part.size, multiply, products));
}

void take_in(GameConstants& constants, const Layout& layout, const Jacobian& jacobian) {
  const std::size_t products = constants.is_exact ? kExactProducts : kSampledProducts;
  const Block all{0, layout.dimension()};
  const EigenvalueRange range = symmetric_range(jacobian, all, products);
  const double smallest = std::abs(range.smallest) > kNegligible ? range.smallest : 0;
  constants.is_exact = constants.is_exact && range.settled;
  constants.monotonicity = std::min(constants.monotonicity, jacobian.norm * smallest);
  constants.lipschitz = std::max(constants.lipschitz, spectral_norm(jacobian, all, products));
  for (PlayerIndex player = 0; player < layout.players(); ++player) {
    const Block own = layout.block(player);
    constants.extended_lipschitz =
        std::max(constants.extended_lipschitz, spectral_norm(jacobian, own, products));
    if (constants.not_strictly_convex) continue;
    const EigenvalueRange curvature = symmetric_range(jacobian, own, products);
    if (curvature.smallest <= kNegligible * curvature.largest) {
      constants.not_strictly_convex = player;
    }
  }
  ++constants.samples;
}

/// A point within the bounds, at most `reach` from the start in every coordinate.
Vector sample_point(const Game& game, double reach, std::uint64_t seed) {
  Vector x = noise(game.start.size(), seed);
  for (std::size_t k = 0; k < x.size(); ++k) {
    x[k] = std::lerp(std::max(game.box.lower[k], game.start[k] - reach),
                     std::min(game.box.upper[k], game.start[k] + reach), (x[k] + 1) / 2);
  }
  return x;
}

}  // namespace

std::optional<GameConstants> game_constants(const Game& game, const Costs& costs) {
  if (!game.is_written_out) return std::nullopt;
  const std::optional<Jacobian> at_start = jacobian_at(game.layout, costs, game.start);
  if (!at_start) return std::nullopt;
  // A private cost is known only where its owner stands.
  const bool is_public = !has_private_player(game);
  GameConstants constants{.is_exact = is_public && is_quadratic(costs)};
  if (at_start->is_finite) take_in(constants, game.layout, *at_start);

  if (is_public && !is_quadratic(costs)) {
    // The players head for their best responses, so the samples reach about that far.
    const Residuals start = residuals_at(game, costs, game.start);
    const double size = std::max(start.scale, 1.0);
    const double reach = size + std::min(start.residual, 1e3 * size);
    const auto samples = std::clamp<std::size_t>(100'000 / (at_start->entries() + 1), 2, 32);
    for (std::size_t sample = 0; sample < samples; ++sample) {
      const Vector x = sample_point(game, std::ldexp(reach, -static_cast<int>(sample % 4)), sample);
      if (first_outside_domain(game, costs, x) || residuals_at(game, costs, x).undefined) continue;
      const std::optional<Jacobian> there = jacobian_at(game.layout, costs, x);
      if (there && there->is_finite) take_in(constants, game.layout, *there);
    }
  }
  return constants.samples > 0 ? std::optional(constants) : std::nullopt;
}

bool is_quadratic(const Costs& costs) {
  return std::ranges::all_of(costs, [](const auto& cost) { return cost->is_quadratic(); });
}

bool has_private_player(const Game& game) {
  return std::ranges::any_of(game.costs, [](const PlayerCost& cost) { return !cost.program; });
}

}  // namespace nashnet
