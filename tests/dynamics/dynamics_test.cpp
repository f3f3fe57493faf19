#include <gtest/gtest.h>

#include "core/dynamics/servo.hpp"
#include "tests/support/hand_made_games.hpp"
#include "tests/support/play_formula.hpp"
#include "tests/support/refuses.hpp"

namespace nashnet {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

const std::string kCournot = "{cost: 'x[i]*(sum(x) - 160 + 4*i)'}";
const std::string kPlanar = "{size: 2, cost: '(x[i][1] - i)^2 + (x[i][2] + i)^2'}";

Plant double_integrator(double gain, double disturbance = 0) {
  return {2, 1, 1, {0, 1, 0, 0}, {0, gain}, {1, 0}, 0.1, {disturbance}};
}

PlantReading after(int rounds, const Plant& plant, const Vector& start, const Vector& reference) {
  Servo servo(plant, start);
  while (rounds-- > 0) servo.advance(reference);
  return servo.reading();
}

TEST(Servo, BeginsAtRest) {
  EXPECT_EQ(after(5, double_integrator(1), {3}, {3}).state, (Vector{3, 0}));
}

TEST(Servo, MovesAsNewtonsLawSaysUntilTheControllerNotices) {
  EXPECT_THAT(after(1, double_integrator(2, 5), {0}, {0}).state,
              Pointwise(DoubleNear(1e-12), {10 * 0.1 * 0.1 / 2, 10 * 0.1}));
}

TEST(Servo, TheUnitOfTheInputDoesNotMatter) {
  EXPECT_THAT(after(20, double_integrator(1e-9), {0}, {1}).state,
              Pointwise(DoubleNear(1e-9), after(20, double_integrator(1e4), {0}, {1}).state));
}

TEST(Servo, AnOutputThatPassesItsReferenceHasNotSettled) {
  Servo servo(double_integrator(1), Vector{0});
  while (servo.reading().output[0] < 1) servo.advance(Vector{1});
  EXPECT_GT(servo.reading().tracking_error[0], 0.1);
}

TEST(Servo, RandomDisturbedPlantsSettle) {
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const std::size_t outputs = 1 + random() % 3;
    const std::size_t inputs = outputs + random() % 2;
    const std::size_t states = outputs + random() % 4;
    const Plant plant{states,
                      inputs,
                      outputs,
                      noise(states * states, random()),
                      noise(states * inputs, random()),
                      noise(outputs * states, random()),
                      0.1,
                      noise(inputs, random())};
    const Vector reference = noise(outputs, random());
    EXPECT_THAT(after(30000, plant, Vector(outputs), reference).output,
                Pointwise(DoubleNear(1e-8), reference));
  }
}

TEST(Dynamics, OutputsSettleAtTheEquilibriumUnderEveryMethod) {
  for (const std::string method : {"consensus", "flood", "relay", "adaptive", "gradient-play"}) {
    SCOPED_TRACE(method);
    const Scenario scenario =
        scenario_of(kCournot,
                    {"method.name=" + method,
                     "game.dynamics={A: [[0, 1], [2, 0]], B: [0, 1], C: [1, 0], disturbance: i}"},
                    "digraph { 1 -> 2 -> 3 -> 1 -> 3 -> 2 -> 1 }");
    const InlineRun run = run_inline(scenario, compile_costs(scenario.game));
    expect_answer(run, {42, 38, 34});
    EXPECT_EQ(run.residuals.decisions[2], run.iterates[2].plant.state[0]);
    EXPECT_NEAR(run.iterates[2].plant.state[1], 0, 1e-6);
  }
}

TEST(Dynamics, TheVerdictWaitsForASlowPlant) {
  const std::vector<std::string> slow{"method.name=flood",
                                      "game.dynamics={order: 2, period: 0.002}"};
  const InlineRun run = play_formula(kCournot, slow);
  expect_answer(run, {42, 38, 34});
  EXPECT_GT(run.residuals.round, 5000);
  EXPECT_EQ(play_formula(kCournot, {slow[0], slow[1], "stop.max_rounds=500"}).verdict.status,
            Status::kMaxRounds);
}

TEST(Dynamics, AnOutputMayPassABoundBeyondWhichTheCostIsUndefined) {
  expect_answer(play_formula("{cost: 'x[i]^2.5 + x[i]', lower: 0, start: 5, dynamics: {order: 2}}",
                             {"method.name=relay"}),
                {0, 0, 0});
}

TEST(Dynamics, PlayersMayHaveTheirOwnPlantsOrNone) {
  const InlineRun run = play_formula(
      kPlanar,
      {"game.players.1.dynamics={order: 3}",
       "game.players.2.dynamics={A: [[1, 2], [0, -1]], B: [[1, 1], [0, i]], C: [[1, 0], [1, 1]]}"});
  expect_answer(run, {1, -1, 2, -2, 3, -3});
  EXPECT_THAT(run.iterates[0].plant.state, Pointwise(DoubleNear(1e-6), {1, -1, 0, 0, 0, 0}));
  EXPECT_THAT(run.iterates[1].plant.state, Pointwise(DoubleNear(1e-6), {2, -4}));
  EXPECT_TRUE(run.iterates[2].plant.state.empty());
}

TEST(Dynamics, StabilisesAModeThatTheOutputDoesNotShow) {
  const InlineRun run = play_formula(
      kCournot, {"game.dynamics={A: [[0, 0], [0, 1]], B: [1, 1], C: [1, 0], disturbance: 1}"});
  expect_answer(run, {42, 38, 34});
  EXPECT_NEAR(run.iterates[0].plant.state[1], 0, 1e-5);
}

TEST(Dynamics, RefusesWhatCannotWork) {
  for (const auto& [dynamics, words] : std::vector<std::pair<std::string, std::string>>{
           {"{A: [[1, 0], [0, -1]], B: [0, 1], C: [1, 1]}", "not stabilisable"},
           {"{A: [[0, 1], [-1, -1]], B: [0, 1], C: [0, 1]}", "no constant input holds"},
           {"{A: [[0, 1], [0, 0]], B: [0, 1], C: [[1, 0], [0, 1]]}", "need as many inputs"},
           {"{A: 1e300, B: 1, C: 1}", "cannot be steered"},
           {"{A: [[0, 1]], B: 1, C: 1}", "square"},
           {"{A: [[0, 1], [0]], B: 1, C: 1}", "different lengths"},
           {"{A: [[0, 1], [0, 0]], B: [0, 0, 1], C: [1, 0]}", "has 2 states"},
           {"{A: 0, B: 1}", "all of A, B and C"},
           {"{order: 2, A: 0}", "not both"},
           {"{order: 2.5}", "whole number"},
           {"{order: 2, period: 0}", "period"},
           {"{order: 2, disturbance: [1, 2, 3, 4]}", "a list of 2"},
           {"{ordre: 2}", "'order'"}}) {
    EXPECT_TRUE(
        refuses([&, &text = dynamics] { scenario_of(kPlanar, {"game.dynamics=" + text}); }, words));
  }
}

}  // namespace
}  // namespace nashnet
