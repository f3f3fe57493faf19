// Games with constraints and kinks whose answers are known in closed form.

#include <cmath>

#include "core/numerics/vectors.hpp"
#include "core/verdict/verification.hpp"
#include "tests/support/play_formula.hpp"
#include "tests/support/refuses.hpp"

namespace nashnet {
namespace {

using testing::HasSubstr;

constexpr const char* kPair = "digraph { 1 -> 2 -> 1 }";

InlineRun play_on(const std::string& game, const std::string& method, const std::string& topology) {
  const Scenario scenario = scenario_of(game, {"method.name=" + method}, topology);
  return run_inline(scenario, compile_costs(scenario.game));
}

Verification verify_point(const std::string& game, const Vector& x) {
  const Scenario scenario = scenario_of(game, {}, kPair);
  const Costs costs = compile_costs(scenario.game);
  return verify(scenario, costs, residuals_at(scenario.game, costs, x));
}

TEST(Language, EveryMethodLandsExactlyOnAKink) {
  for (const std::string method : {"consensus", "gradient-play", "flood"}) {
    const InlineRun run = play_on(
        "{cost: 'x[i]*(sum(x) - 30) + 9*(2 - i)*abs(x[i] - 7)', constraints: ['x[i]^2 <= 121']}",
        method, kPair);
    expect_answer(run, {7, 11});
    EXPECT_NEAR(run.residuals.decisions[0], 7, 1e-14) << method;
  }
}

TEST(Language, APriceTakerIgnoresItsEffectOnThePrice) {
  expect_answer(play_formula("{gradient: 'x[i] - (12 - sum(x))'}"), {3, 3, 3});
}

TEST(Language, AMatrixGameIsSolvedOnItsSimplices) {
  const std::string game = R"(
  parameters: {A: [[0, 1, -2], [-1, 0, 1], [2, -1, 0]]}
  size: 3
  lower: 0
  cost: x[i] @ A @ x[3 - i]
  constraints: ['sum(x[i]) == 1'])";
  expect_answer(play_on(game, "flood", kPair), {0.25, 0.5, 0.25, 0.25, 0.5, 0.25});
}

TEST(Language, ANonlinearSharedConstraintHasItsMultiplier) {
  for (const auto& [constraint, multiplier] :
       {std::pair{"sumsq(x) <= 25", 1.0}, std::pair{"norm(x) <= 5", 10.0}}) {
    const InlineRun run =
        play_on(std::string("{cost: '(x[i] - 4 - 2*i)^2', shared: ['") + constraint + "']}",
                "flood", kPair);
    expect_answer(run, {3, 4});
    EXPECT_NEAR(run.residuals.multipliers.at(0), multiplier, 1e-6);
  }
}

TEST(Language, AGeneralGnepEndsAtOneOfItsEquilibriaAndSaysSo) {
  const std::string game = "{cost: '(x[i] - 2*i)^2', constraints: ['sum(x) <= 3']}";
  const InlineRun run = play_formula(game);
  ASSERT_EQ(run.verdict.status, Status::kConverged) << run.verdict.message;
  EXPECT_THAT(run.verdict.message, HasSubstr("other equilibria"));
  EXPECT_NEAR(sum_of(run.residuals.decisions), 3, 1e-7);
  EXPECT_TRUE(refuses([&] { scenario_of(game, {"method.name=consensus"}); }, "flood"));
}

TEST(Language, AConstraintThatReadsOthersBindsOnlyItsOwner) {
  const std::string game = "{cost: '(x[i] - 2)^2', players: {1: {constraints: ['sum(x) <= 3']}}}";
  EXPECT_EQ(verify_point(game, {1, 2}).result, Verification::Result::kVerified);
  EXPECT_NE(verify_point(game, {1.5, 1.5}).result, Verification::Result::kVerified);
}

TEST(Language, PlayersWhoLeaveEachOtherNoRoomDoNotConverge) {
  const InlineRun run = play_on(
      "{cost: 'x[i]^2', lower: 0, upper: 1, players: {1: {constraints: ['sum(x) >= 1.5']}}}",
      "flood", kPair);
  EXPECT_NE(run.verdict.status, Status::kConverged);
}

TEST(Language, ACostOfKinksAloneIsVerified) {
  expect_answer(
      play_formula("{cost: 'abs(x[i] - i) + 0.5*abs(x[i] - mean(x[j] for j in others))'}"),
      {1, 2, 3});
  expect_answer(play_formula("{cost: 'sqrt(sumsq(x[i] - [i, 1]))', size: 2}"), {1, 1, 2, 1, 3, 1});
}

TEST(Language, ACostMayCurveDownAcrossAConstraintThatBinds) {
  const std::string game = "{cost: '-exp(x[i])', lower: 0, constraints: ['sum(x) <= 1']}";
  EXPECT_EQ(verify_point(game, {0.25, 0.75}).result, Verification::Result::kVerified);
}

// Problem A.8 of Facchinei and Kanzow. The first attempt ends where x[3] leaves the others no room.
TEST(Language, FloodStartsOverFromAPointThatLeavesAPlayerNoRoom) {
  const InlineRun run = play_formula(R"(
  lower: 0
  players:
    1: {cost: '-x[1]', constraints: ['x[3] <= x[1] + x[2] <= 1']}
    2: {cost: '(x[2] - 0.5)^2', constraints: ['x[3] <= x[1] + x[2] <= 1']}
    3: {cost: '(x[3] - 1.5*x[1])^2', upper: 2})");
  const double first = run.residuals.decisions[0];
  expect_answer(run, {std::clamp(first, 0.5, 2.0 / 3), 1 - first, 1.5 * first});
}

// Each player alone gains only 1e-10 by leaving the kink, but together they go to 0.001.
TEST(Language, AKinkThatBarelyFailsToHoldIsNoEquilibrium) {
  const std::string game =
      "{cost: '(x[1] - x[2])^2 + 1e-7*x[i]^2/2 + abs(x[i]) - (1 + 1e-10)*x[i]'}";
  EXPECT_NE(verify_point(game, {0, 0}).result, Verification::Result::kVerified);
}

TEST(Language, ADeeperValleyBeyondAKinkIsNoticed) {
  const std::string game = "{cost: 'abs(x[i]) + 0.01*x[i]^2 - 9*exp(-(x[i] - 4)^2)'}";
  EXPECT_THAT(verify_point(game, {0, 0}).message, HasSubstr("only a local equilibrium"));
}

}  // namespace
}  // namespace nashnet
