#include <gmock/gmock.h>

#include "tests/support/hand_made_games.hpp"
#include "tests/support/play_formula.hpp"
#include "tests/support/refuses.hpp"

namespace nashnet {
namespace {

using testing::Contains;
using testing::HasSubstr;

InlineRun play(const Match& match) { return run_inline(match.scenario, match.costs); }

InlineRun play_paper(const MethodOptions& method) {
  Match match = make_match(cournot_game(), paper_graph());
  match.scenario.method = method;
  return play(match);
}

TEST(AutomaticGains, SolveRandomMonotoneGamesOnRandomDigraphs) {
  for (std::uint32_t seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937 random(seed);
    const std::size_t players = 2 + random() % 6;
    const QuadraticGame game = random_game(players, 2, random);
    expect_answer(play(make_match(game, random_graph(players, random))), game.centre);
  }
}

TEST(AutomaticGains, NeedAtMostTwiceTheRoundsOfTheBestPairOnAGrid) {
  Round best = 5000;
  for (const double alpha : {6, 9, 12, 15, 20}) {
    for (const double step : {0.2, 0.25, 0.3, 0.35}) {
      Match match = make_match(cournot_game(), paper_graph());
      match.scenario.method = consensus_with(alpha, step);
      match.scenario.stop.max_rounds = best;
      const InlineRun run = play(match);
      if (run.verdict.status == Status::kConverged) best = run.residuals.round;
    }
  }
  ASSERT_LT(best, 1500);
  EXPECT_LE(play_paper({}).residuals.round, 2 * best);
}

TEST(AutomaticGains, DoNotMindTheUnitsOfCostsAndWeights) {
  const Round plain = play_paper({}).residuals.round;
  for (const auto& [cost, weight] : {std::pair{1e-9, 1.0}, {1e9, 1.0}, {1.0, 1e-6}, {1e6, 1e6}}) {
    const InlineRun run = play(make_match(cournot_game(8, cost), paper_graph(weight)));
    expect_answer(run, cournot_game().centre);
    EXPECT_LT(run.residuals.round, plain + plain / 5);
  }
}

// So many that the fast modes are found from a sample of the coordinates.
TEST(AutomaticGains, NeedNoBackOffAmongHundredsOfPlayers) {
  std::mt19937 random(1);
  Match match = make_match(cournot_game(720), random_graph(720, random));
  match.scenario.stop.rounds = 400;
  const InlineRun run = play(match);
  EXPECT_EQ(run.events.size(), 1);
  const Residuals start = residuals_at(match.scenario.game, match.costs, match.scenario.game.start);
  EXPECT_LT(run.residuals.residual, start.residual / 2);
}

TEST(AutomaticGains, DoNotMindTheUnitsOfADecisionWithConstraintsOrKinks) {
  for (const char* unit : {"1e3", "2e11"}) {
    for (const char* rest : {"', constraints: ['x[i] <= u*i']", " - 9*u*max(x[i] - u*i, 0)'"}) {
      const InlineRun run = play_formula(
          fmt::format("{{parameters: {{u: {}}}, payoff: '(5*u - sum(x))*x[i]{}}}", unit, rest),
          {"method.name=consensus"});
      ASSERT_EQ(run.verdict.status, Status::kConverged) << run.verdict.message;
      EXPECT_NEAR(run.residuals.decisions[1] / std::stod(unit), 4.0 / 3, 1e-6);
      EXPECT_LT(run.residuals.round, 400);
    }
  }
}

TEST(AutomaticGains, KeepTheOneThatIsGiven) {
  const InlineRun given_alpha = play_paper(consensus_with(7, 0));
  expect_answer(given_alpha, cournot_game().centre);
  EXPECT_EQ(given_alpha.settings.at("alpha"), 7);
  const InlineRun given_step = play_paper(consensus_with(0, 0.1));
  expect_answer(given_step, cournot_game().centre);
  EXPECT_EQ(given_step.settings.at("step"), 0.1);
}

TEST(AutomaticGains, FollowACurvatureThatChangesAndSaySo) {
  const InlineRun run = play_formula("{cost: 'exp(x[i]) - exp(2*i)*x[i]'}");
  expect_answer(run, {2, 4, 6});
  EXPECT_GT(run.events.size(), 1);
}

TEST(TheoremsAlpha, RunsWithoutOverflow) {
  const InlineRun run = play_paper({.options = {{"alpha", "theorem"}}});
  expect_answer(run, cournot_game().centre);
  EXPECT_NEAR(run.settings.at("alpha"), 1.01 * 2943.7, 0.1);
}

TEST(TheoremsAlpha, IsRefusedWhereTheTheoremIsSilent) {
  EXPECT_TRUE(refuses(
      [] {
        play_formula("{cost: 'x[i]^2 + 5*x[i]*sum(x[j] for j in others)'}",
                     {"method.alpha=theorem"});
      },
      "strongly monotone"));
}

TEST(GivenGains, AStepThatIsTooLargeIsWarnedOfAndDiverges) {
  const InlineRun run = play_paper(consensus_with(10, 1.5));
  EXPECT_EQ(run.verdict.status, Status::kDiverged);
  EXPECT_THAT(run.verdict.message, HasSubstr("step"));
  EXPECT_THAT(run.warnings, Contains(HasSubstr("step")));
}

TEST(AutomaticGains, DoNotMindTheUnitsOfEachPlayerOrCoordinate) {
  const auto rounds = [](const std::string& unit, const std::string& money) {
    const InlineRun run = play_formula(
        "{size: 2, parameters: {u: " + unit + ", m: " + money +
        "}, cost: 'm[i]*sum((x[i][k]/u[k] - i)^2"
        " + 0.3*x[i][k]/u[k]*sum(x[j][3 - k]/u[3 - k] - j for j in others) for k in 1..2)'}");
    EXPECT_EQ(run.verdict.status, Status::kConverged) << run.verdict.message;
    EXPECT_NEAR(run.residuals.decisions[4], 3, 1e-6);
    return run.residuals.round;
  };
  EXPECT_LT(rounds("[1, 1e5]", "[1e-6, 1, 1e7]"), rounds("[1, 1]", "[1, 1, 1]") * 13 / 10);
}

}  // namespace
}  // namespace nashnet
