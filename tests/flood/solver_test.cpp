#include <gtest/gtest.h>
#include <algorithm>

#include <cmath>
#include <numeric>

#include "tests/flood/games.hpp"

namespace nashnet {
namespace {

double sum(VectorView x) { return std::accumulate(x.begin(), x.end(), 0.0); }
double number(std::size_t k) { return static_cast<double>(k + 1); }
std::vector<std::size_t> scalars(std::size_t players) {
  return std::vector<std::size_t>(players, 1);
}
Derivative constant(double value) {
  return [=](VectorView, std::size_t) { return value; };
}

/// A pass takes fewer rounds than there are players.
Round passes(const TestGame& game, Round count) {
  return count * static_cast<Round>(game.scenario.graph.size());
}

Iterate solve(const TestGame& game, Round most_passes) {
  Table table(game);
  EXPECT_TRUE(table.converges_by(passes(game, most_passes)));
  return table.network.iterates().front();
}

TestGame cournot() {
  return {scalars(8),
          [](VectorView x, std::size_t k) { return 4 * number(k) - 270 + sum(x) + x[k]; },
          constant(2)};
}

TEST(FloodSolver, SolvesThePapersGameInAFewPasses) {
  const Vector x = solve(cournot(), 6).estimate;
  for (std::size_t k = 0; k < x.size(); ++k) EXPECT_NEAR(x[k], 46 - 4 * number(k), 1e-6);
}

TEST(FloodSolver, SolvesRandomGamesWithBounds) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    solve(random_game(dice, 1 + dice.below(8), 0), 100);
  }
}

TEST(FloodSolver, SolvesRandomGamesWithSharedConstraints) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const std::size_t players = 1 + dice.below(8);
    solve(random_game(dice, players, 1 + dice.below(8)), 100);
  }
}

TEST(FloodSolver, PricesASharedLimit) {
  TestGame game = cournot();
  game.scenario.game.shared = {constraint_of(Vector(8, 1), 160), constraint_of({1}, 1000)};
  const Iterate iterate = solve(game, 6);
  // Adding up the eight optimality conditions gives 144 - 2160 + 9 * 160 + 8 * price = 0.
  EXPECT_NEAR(iterate.multipliers[0], 72, 1e-6);
  EXPECT_EQ(iterate.multipliers[1], 0);
}

TEST(FloodSolver, TakesTheSameStepsWhateverTheUnitsOfCostsAndConstraints) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Dice dice(seed);
    const TestGame plain = random_game(dice, 4, 3);
    // Powers of two change no rounding.
    const double unit = seed % 2 == 0 ? 0x1p80 : 0x1p-80;
    TestGame scaled = plain;
    scaled.gradient = [&](VectorView x, std::size_t k) { return unit * plain.gradient(x, k); };
    scaled.curvature = [&](VectorView x, std::size_t k) { return unit * plain.curvature(x, k); };
    Constraint& constraint = scaled.scenario.game.shared.front();
    constraint.bound /= unit;
    for (Term& term : constraint.terms) term.coefficient /= unit;

    Table one(plain);
    Table other(scaled);
    one.play(15);
    other.play(15);
    EXPECT_EQ(one.network.iterates()[0].estimate, other.network.iterates()[0].estimate) << seed;
  }
}

TEST(FloodSolver, SolvesGamesWhosePlayersCountCostsInDifferentUnits) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const TestGame plain = random_game(dice, 5, 0);
    const auto unit = [&](std::size_t k) {
      return k < plain.scenario.game.layout.block(1).end() ? 1e8 : 1e-4;
    };
    TestGame scaled = plain;
    scaled.gradient = [&](VectorView x, std::size_t k) { return unit(k) * plain.gradient(x, k); };
    scaled.curvature = [&](VectorView x, std::size_t k) { return unit(k) * plain.curvature(x, k); };
    solve(scaled, 100);
  }
}

TEST(FloodSolver, StepsBackFromWhereAGradientIsUndefined) {
  int undefined = 0;
  TestGame game(
      scalars(6),
      [&](VectorView x, std::size_t k) {
        undefined += x[k] < 0 ? 1 : 0;
        return std::log(x[k]) + number(k) + 0.1 * sum(x);
      },
      [](VectorView x, std::size_t k) { return 1 / x[k] + 0.1; });
  game.scenario.game.start = Vector(6, 5);
  solve(game, 100);
  EXPECT_GT(undefined, 0);
}

TEST(FloodSolver, StepsBackFromWhereOnlyTheCostIsUndefined) {
  // The gradients of -log(x) + ... also vanish at a point below zero.
  TestGame game(
      scalars(4), [](VectorView x, std::size_t k) { return -1 / x[k] + sum(x) + 5; },
      [](VectorView x, std::size_t k) { return 1 / (x[k] * x[k]) + 1; });
  game.value = [](VectorView x) { return std::log(std::ranges::min(x)); };
  game.scenario.game.start = Vector(4, 50);
  EXPECT_GT(std::ranges::min(solve(game, 100).estimate), 0);
}

TEST(FloodSolver, ComesBackFromAStepThatOverflows) {
  solve(
      {scalars(5),
       [](VectorView x, std::size_t k) { return std::exp(x[k]) - 1000 * number(k) + 0.1 * sum(x); },
       [](VectorView x, std::size_t k) { return std::exp(x[k]) + 0.1; }},
      100);
}

TEST(FloodSolver, SolvesAGameWithNoOwnCurvature) {
  const TestGame pennies(
      scalars(2), [](VectorView x, std::size_t k) { return k == 0 ? x[1] - 2 : 3 - x[0]; },
      constant(0));
  EXPECT_NEAR(solve(pennies, 20).estimate[0], 3, 1e-8);
}

TEST(FloodSolver, IsNotHeldUpByAPlayerWhoseCostIsNearlyFlat) {
  solve({scalars(5),
         [](VectorView x, std::size_t k) {
           return std::pow(x[k], 3) + 1e-9 * x[k] - 100 * (number(k) - 1) + x[(k + 1) % 5] -
                  x[(k + 4) % 5];
         },
         [](VectorView x, std::size_t k) { return 3 * x[k] * x[k] + 1e-9; }},
        150);
}

TEST(FloodSolver, StaysAtTheEquilibrium) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Dice dice(seed);
    const TestGame game = random_game(dice, 3, seed % 3);
    Table table(game);
    table.play(1000);
    EXPECT_LT(game.error(table.network.iterates().front()), 1e-12) << seed;
  }
}

TEST(FloodSolver, KeepsAFiniteEstimateWhenThereIsNoEquilibrium) {
  const TestGame game(scalars(2), constant(1), constant(0));
  Table table(game);
  table.play(3000);
  EXPECT_TRUE(std::isfinite(sum(table.network.iterates().front().estimate)));
}

}  // namespace
}  // namespace nashnet
