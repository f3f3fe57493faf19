#include <gtest/gtest.h>

#include <cmath>

#include "core/game/feasibility.hpp"
#include "core/method/flood/feasible_set.hpp"
#include "tests/flood/games.hpp"

namespace nashnet {
namespace {

using Rows = std::vector<std::size_t>;

Game unbounded(std::size_t dimension) {
  return TestGame({dimension}, nullptr, nullptr).scenario.game;
}

Game random_feasible(Dice& dice) {
  Game game = unbounded(1 + dice.below(12));
  constrain_at_random(dice, game, 1 + dice.below(12));
  return game;
}

// A projection is the equilibrium of the game in which each coordinate wants to be at its target.
TEST(Projection, MeetsItsOptimalityConditions) {
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    Dice dice(seed);
    const Game game = random_feasible(dice);
    Vector target;
    Vector gains;
    for (std::size_t k = 0; k < game.start.size(); ++k) {
      target.push_back(dice.between(-30, 30));
      gains.push_back(std::pow(10, dice.between(-2, 2)));
    }
    TestGame nearest(
        {target.size()}, [&](VectorView x, std::size_t k) { return (x[k] - target[k]) / gains[k]; },
        [&](VectorView, std::size_t k) { return 1 / gains[k]; });
    nearest.scenario.game = game;

    const flood::FeasibleSet set(game.box, game.shared);
    const Vector zeros(target.size());
    const flood::ProjectionResult elsewhere =
        set.step(zeros, zeros, gains, Vector(game.shared.size()));
    const flood::ProjectionResult projection =
        set.step(target, zeros, gains, elsewhere.multipliers);
    EXPECT_LT(nearest.error({projection.x, projection.multipliers}), 1e-9) << seed;
  }
}

TEST(Feasibility, AcceptsConstraintsThatSomePointMeets) {
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    Dice dice(seed);
    EXPECT_EQ(conflicting_constraints(random_feasible(dice)), Rows{}) << seed;
  }
}

TEST(Feasibility, FindsAPlantedConflictAndNamesConstraintsThatShowIt) {
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    Dice dice(seed);
    Game game = random_feasible(dice);
    // Denies, by a little, a positive blend of the other constraints.
    Vector row(game.start.size());
    double bound = -0.01;
    for (const Constraint& constraint : game.shared) {
      const double weight = dice.between(0.1, 1) / std::abs(constraint.terms[0].coefficient);
      for (const Term& term : constraint.terms) row[term.operand] -= weight * term.coefficient;
      bound -= weight * constraint.bound;
    }
    game.shared.push_back(constraint_of(row, bound));

    const Rows named = conflicting_constraints(game);
    ASSERT_FALSE(named.empty()) << seed;
    EXPECT_EQ(named.back(), game.shared.size() - 1) << seed;
    Game part = game;
    part.shared.clear();
    for (const std::size_t index : named) part.shared.push_back(game.shared[index]);
    EXPECT_FALSE(conflicting_constraints(part).empty()) << seed;
  }
}

TEST(Feasibility, LeavesOutConstraintsThatPlayNoPart) {
  Game game = unbounded(3);
  game.shared = {constraint_of({1, 1, 0}, 1), constraint_of({0, 0, 1}, -5),
                 constraint_of({-1e-9, -1e-9, 0}, -2e-9)};
  EXPECT_EQ(conflicting_constraints(game), (Rows{0, 2}));
}

TEST(Feasibility, CountsTheBounds) {
  Game game = unbounded(3);
  game.box.upper = {0.1, 0.1, 0.1};
  game.shared = {constraint_of({1, 1, 1}, 0.3, true)};
  EXPECT_EQ(conflicting_constraints(game), Rows{});
  game.shared[0].bound = 0.300001;
  EXPECT_EQ(conflicting_constraints(game), Rows{0});
}

}  // namespace
}  // namespace nashnet
