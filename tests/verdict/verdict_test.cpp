#include "core/verdict/verification.hpp"
#include "tests/support/hand_made_games.hpp"
#include "tests/support/play_formula.hpp"

namespace nashnet {
namespace {

using testing::HasSubstr;

constexpr const char* kFlood = "method.name=flood";
constexpr const char* kQueue = "{cost: 'x[i]/(6 - sum(x)) - (7 + i)*x[i] + x[i]^2/2', lower: 0}";

void expect_refusal(const InlineRun& run, const std::string& words) {
  EXPECT_NE(run.verdict.status, Status::kConverged);
  EXPECT_THAT(run.verdict.message, HasSubstr(words));
}

Verification verify_at(const std::string& game, const Vector& x) {
  const Scenario scenario = scenario_of(game);
  const Costs costs = compile_costs(scenario.game);
  return verify(scenario, costs, residuals_at(scenario.game, costs, x));
}

TEST(Verdict, AMaximumIsNoEquilibrium) {
  const InlineRun run = play_formula("{cost: '-x[i]^2'}");
  EXPECT_EQ(run.verdict.status, Status::kStalled);
  EXPECT_THAT(run.verdict.message, HasSubstr("convex"));
}

TEST(Verdict, AFlatInflectionIsNoEquilibrium) {
  EXPECT_NE(play_formula("{cost: 'x[i]^3'}").verdict.status, Status::kConverged);
}

TEST(Verdict, ADeeperValleyIsNoticedButNotTheFarSideOfAPole) {
  const InlineRun valleys = play_formula("{cost: '(x[i]^2 - 1)^2 + 0.3*x[i]', start: 1}");
  EXPECT_THAT(valleys.verdict.message, HasSubstr("only a local equilibrium"));
  const InlineRun queue = play_formula("{cost: 'x[i]/(6 - sum(x)) - log(x[i])', start: 1}");
  EXPECT_EQ(queue.verdict.status, Status::kConverged) << queue.verdict.message;
}

TEST(Verdict, AToleranceBelowRoundingStalls) {
  const InlineRun run = play_formula("{cost: 'x[i]*(sum(x) - 0.7*i)'}", {"stop.tolerance=1e-30"});
  EXPECT_EQ(run.verdict.status, Status::kStalled);
  EXPECT_THAT(run.verdict.message, HasSubstr("stop.tolerance"));
}

TEST(Verdict, TooFewRoundsAreNotCalledConvergence) {
  const InlineRun run = play_formula("{cost: 'x[i]*(sum(x) - i)'}", {"stop.max_rounds=5"});
  EXPECT_EQ(run.verdict.status, Status::kMaxRounds);
  EXPECT_EQ(run.residuals.round, 5);
}

TEST(Verdict, TheResidualIgnoresTheScaleOfACost) {
  const auto residual = [](double scale) {
    const Match match = make_match(cournot_game(8, scale), paper_graph());
    return residuals_at(match.scenario.game, match.costs, Vector(8)).residual;
  };
  // From 0, the first firm's best response is (270 - 4) / 2.
  EXPECT_NEAR(residual(1), 133, 1e-9);
  EXPECT_NEAR(residual(1e-12), 133, 1e-9);
}

TEST(ErrorEstimate, IsTheDistanceInEachCoordinatesOwnScale) {
  const Verification found = verify_at(
      "{cost: '(x[i] - 1000^i)^2 + 1e6*(x[1] + x[2] - 1001000)^2'}", {1001, 999'999, 1e9});
  EXPECT_NEAR(found.error_estimate, 1 / 1001.0, 1e-6);
  EXPECT_THAT(found.message, HasSubstr("player 1 is almost indifferent"));
}

TEST(ErrorEstimate, SeesPastAShortNewtonStepBesideABarrier) {
  const std::string game = "{cost: 'x[i] - log(x[i])', start: 1}";
  EXPECT_EQ(verify_at(game, {1, 1, 1}).result, Verification::Result::kVerified);
  EXPECT_EQ(verify_at(game, {1, 1e-20, 1}).result, Verification::Result::kTooFar);
}

TEST(ErrorEstimate, ReleasesABoundThatOnlyAPenaltyHolds) {
  const std::string game = "{cost: '(x[i] - i)^2 + 1e7*(sum(x) - 6)^2', lower: 0}";
  EXPECT_NEAR(verify_at(game, {0, 2.5, 3.5}).error_estimate, 1, 1e-3);
}

TEST(ErrorEstimate, FindsOneFlatDirectionAmongHundredsOfCoordinates) {
  const Scenario scenario = scenario_of(
      "{size: 150, cost: 'sum((x[i][k] - 1)^2 for k in 1..150) - (2 - 2e-7)*x[i][1]*mean(x[j][1] - "
      "1 for j in others)'}");
  const Costs costs = compile_costs(scenario.game);
  Vector x(450, 1);
  x[0] = x[150] = x[300] = 1.001;
  const Residuals at = residuals_at(scenario.game, costs, x);
  ASSERT_LT(at.error(), 1e-9);
  EXPECT_NEAR(verify(scenario, costs, at).error_estimate, 1e-3, 1e-5);
}

TEST(Verdict, AcceptsOneOfALineOfEquilibria) {
  for (const char* method : {"method.name=consensus", kFlood}) {
    const InlineRun run =
        play_formula("{cost: '(x[i] - mean(x[j] for j in others))^2', start: i}", {method});
    expect_answer(run, Vector(3, run.residuals.decisions[0]));
  }
  const InlineRun tie =
      play_formula("{cost: '-0.3*x[i]', lower: 0, shared: ['sum(x) <= 3', '0.1*sum(x) <= 0.3']}");
  ASSERT_EQ(tie.verdict.status, Status::kConverged) << tie.verdict.message;
  EXPECT_NEAR(tie.residuals.decisions[0] + tie.residuals.decisions[1] + tie.residuals.decisions[2],
              3, 1e-9);
}

TEST(Verdict, AcceptsAMinimumWithNoCurvature) {
  expect_answer(play_formula("{cost: 'x[i]^4'}"), {0, 0, 0});
  expect_answer(play_formula("{cost: '(x[i] - i)^4'}", {kFlood}), {1, 2, 3});
}

TEST(Verdict, DoesNotTakeRoundingFarOutForALineOfEquilibria) {
  const Verification found =
      verify_at("{cost: 'x[i]^2/2 - x[i]*(1 + mean(x[j] for j in others))'}", Vector(3, 1e17));
  EXPECT_EQ(found.result, Verification::Result::kTooFar);
  EXPECT_THAT(found.message, HasSubstr("add bounds"));
}

TEST(Verdict, AcceptsACostThatCurvesDownOnlyAcrossWhatBinds) {
  expect_answer(play_formula("{cost: 'x[i] - 0.1*x[i]^2', lower: 0, upper: 9, start: 1}"),
                {0, 0, 0});
  expect_answer(
      play_formula(
          "{size: 2, cost: '(x[i][1] - x[i][2])^2 - 0.1*sum(x[i])^2', lower: 0, start: 0.5,"
          " shared: ['sum(x[j]) <= 2 for j in players']}"),
      Vector(6, 1));
}

TEST(Verdict, RefusesABoundIfTheCostIsLowerAtTheOtherOne) {
  expect_refusal(play_formula("{cost: 'x[i] - 0.1*x[i]^2', lower: 0, upper: 11, start: 1}"),
                 "only a local equilibrium");
}

TEST(Verdict, NamesWhatOnlyAReportWasKnownOf) {
  const Scenario scenario = scenario_of("{cost: 'x[i]^2'}");
  Costs costs = compile_costs(scenario.game);
  EXPECT_THAT(unchecked(scenario, costs), testing::IsEmpty());
  costs[1] = std::make_shared<ReportedCost>(Block{1, 1}, 3);
  EXPECT_THAT(unchecked(scenario, costs), testing::ElementsAre(HasSubstr("player 2")));
}

TEST(Domain, EndsAtEveryKindOfPole) {
  for (const auto& [cost, inside, beyond] : std::vector<std::tuple<std::string, double, double>>{
           {"1/(2 - x[i])", 1.9, 2.1},
           {"1/(3*(2 - x[i])^2)", 1.9, 2.1},
           {"1/(x[i]^2 - 4*x[i] + 4)", 1.9, 7},
           {"log((x[i] - 3)^2 - 1)", 1.9, 9},
           {"tan(x[i])", 1.5, 6.3},
           {"asin(x[i])", 1, 1.1},
           {"(1 - x[i])^1.5", 1, 1.1},
           {"log((x[1] - 1)*(x[2] - 1))", 0.9, 2}}) {
    const Costs costs = compile_costs(scenario_of("{cost: '" + cost + "'}").game);
    EXPECT_TRUE(costs[0]->is_reachable(Vector(3), Vector(3, inside))) << cost;
    EXPECT_FALSE(costs[0]->is_reachable(Vector(3), Vector(3, beyond))) << cost;
  }
}

TEST(Domain, IsNeverLeftOnTheWayToAQueuesEquilibrium) {
  for (const char* method : {"method.name=consensus", kFlood}) {
    expect_answer(play_formula(kQueue, {method}), {1.5591483, 1.8080920, 2.0570357});
    for (int rounds = 1; rounds < 120; rounds += 1 + rounds / 8) {
      const Vector x = play_formula(kQueue, {method, "stop.rounds=" + std::to_string(rounds)})
                           .residuals.decisions;
      EXPECT_LT(x[0] + x[1] + x[2], 6) << method << " after " << rounds;
    }
  }
}

TEST(Domain, IsLeftUnderGivenGainsAndTheVerdictSaysSo) {
  expect_refusal(play_formula(kQueue, {"method.alpha=2", "method.step=0.4"}),
                 "crossed a pole of player 1's cost");
}

TEST(Domain, CountsEvenWhereOnlyTheOthersDecideIt) {
  expect_refusal(play_formula("{cost: '(x[i] - 5)^2 + log(4 - sum(x[j] for j in others))'}"),
                 "defined");
}

}  // namespace
}  // namespace nashnet
