#include <gmock/gmock.h>

#include <cmath>

#include "core/game/operations.hpp"
#include "core/game/proximal_operator.hpp"
#include "tests/support/small_game.hpp"

namespace nashnet {
namespace {

using Outcome = ProximalOperator::Outcome;

constexpr PlayerIndex kWest = 2;

/// West's step of size 1 from (1, 1), with the others at 2 and 3.
struct Step {
  Outcome outcome;
  Vector point = Vector(2);
  Vector multipliers;
  std::vector<std::size_t> conflict;

  Step(const std::string& cost, const std::vector<std::string>& constraints, const Vector& target) {
    SmallGame game;
    std::vector<Constraint> rows;
    for (const std::string& text : constraints) {
      std::ranges::copy(game.constraints(text, kWest), std::back_inserter(rows));
    }
    const Program program = game.program(cost, kWest);
    ProximalOperator step(&program, rows, {{-1e3, -kInfinity}, {1e3, kInfinity}}, {2, 2});
    multipliers.resize(step.multiplier_count());
    const Vector x{2, 3, 1, 1};
    Vector gradient(2);
    game.cost(cost, kWest)->gradient(x, gradient);
    for (std::size_t k = 0; k < 2; ++k) gradient[k] += 1 - target[k];
    outcome = step.apply(x, gradient, Vector{1, 1}, multipliers, point);
    conflict = step.conflict();
  }
};

auto is_at(double first, double second) {
  return testing::Pointwise(testing::DoubleNear(1e-13), Vector{first, second});
}

TEST(ProximalStep, ShrinksOntoKinks) {
  EXPECT_THAT(Step("2*norm(x[i], 1)", {}, {5, -1.5}).point, is_at(3, 0));
  EXPECT_THAT(Step("2*norm(x[i])", {}, {6, 8}).point, is_at(4.8, 6.4));
  EXPECT_THAT(Step("11*norm(x[i])", {}, {6, 8}).point, is_at(0, 0));
  EXPECT_THAT(Step("3*max(x[i])", {}, {5, 4}).point, is_at(3, 3));
  EXPECT_THAT(Step("9*abs(x[i][1] - x[2])", {}, {5, 4}).point, is_at(3, 4));
  EXPECT_THAT(Step("max(sumsq(x[i]), 25)", {}, {6, 8}).point, is_at(3, 4));
}

TEST(ProximalStep, ProjectsOntoConstraints) {
  EXPECT_THAT(Step("0", {"sum(x[i]) == 1", "2*sum(x[i]) == 2", "x[i] >= 0"}, {5, 2}).point,
              is_at(1, 0));
  EXPECT_THAT(Step("0", {"norm(x[i]) <= 5"}, {600, 800}).point, is_at(3, 4));
  EXPECT_THAT(Step("0", {"sumsq(x[i] - 1) <= 25"}, {61, 81}).point, is_at(4, 5));
  EXPECT_THAT(Step("0", {"sqrt(sumsq(x[i] - 1)) <= 5"}, {7, 9}).point, is_at(4, 5));
  EXPECT_THAT(Step("0", {"norm(x[i], 1) <= 2"}, {7, 1}).point, is_at(2, 0));
  EXPECT_THAT(Step("0", {"sum(log(x[i])) >= log(4)"}, {-9, -9}).point, is_at(2, 2));
  EXPECT_THAT(Step("0", {"exp(x[i]) <= exp(2)"}, {900, 0}).point, is_at(2, 0));
  EXPECT_THAT(Step("0", {"x[1]*sum(x[i]) <= x[2]"}, {2, 1}).point, is_at(1.25, 0.25));
}

TEST(ProximalStep, GivesTheConstraintsPrices) {
  const Step step("0", {"x[i][1] <= 9", "sumsq(x[i]) <= 25"}, {6, 8});
  EXPECT_EQ(step.multipliers[0], 0);
  EXPECT_NEAR(step.multipliers[1], 0.5, 1e-12);
}

TEST(ProximalStep, SaysWhichConstraintsConflict) {
  const Step step("0", {"sumsq(x[i]) <= 1", "x[i][2] <= 50", "sum(x[i]) >= 2"}, {0, 0});
  EXPECT_EQ(step.outcome, Outcome::kInfeasible);
  EXPECT_THAT(step.conflict, testing::ElementsAre(0, 2));
  EXPECT_EQ(Step("0", {"log(x[i][1] - 2) >= 0"}, {0, 0}).outcome, Outcome::kUndefined);
}

TEST(Operations, CurvatureIsTheDerivativeOfTheSlope) {
  for (int code = static_cast<int>(Op::kPower); code <= static_cast<int>(Op::kSigmoid); ++code) {
    const auto op = static_cast<Op>(code);
    const double change = unary_slope(op, 0.4 + 1e-6, 2.5) - unary_slope(op, 0.4 - 1e-6, 2.5);
    EXPECT_NEAR(unary_curvature(op, 0.4, 2.5), change / 2e-6, 1e-7) << code;
  }
}

}  // namespace
}  // namespace nashnet
