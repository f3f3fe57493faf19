// relay and adaptive, which get nothing from the coordinator; and uneven activity.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/hand_made_games.hpp"
#include "tests/support/play_formula.hpp"
#include "tests/support/refuses.hpp"

namespace nashnet {
namespace {

const std::string kCournot = "{cost: 'x[i]*(sum(x) - 160 + 4*i)'}";
const Vector kCournotAnswer{42, 38, 34};

/// Players who are told their in-neighbours, and nothing else.
LocalNetwork unsupervised(const Match& match, Round round = 0) {
  LocalNetwork network(match.scenario, match.costs, round);
  for (PlayerIndex player = 0; player < match.costs.size(); ++player) {
    network.apply(player,
                  {.new_graph = true, .in_neighbours = match.scenario.graph.in_neighbours(player)});
  }
  return network;
}

std::vector<Vector> estimates_of(const std::vector<Iterate>& iterates) {
  std::vector<Vector> estimates;
  for (const Iterate& iterate : iterates) estimates.push_back(iterate.estimate);
  return estimates;
}

std::vector<Vector> estimates_at(LocalNetwork& network, Round round) {
  network.play_until(round);
  return estimates_of(network.iterates());
}

Digraph ring(std::size_t players) {
  std::vector<Arrow> arrows;
  for (PlayerIndex player = 0; player < players; ++player) {
    arrows.push_back({player, (player + 1) % players});
  }
  return numbered_graph(players, std::move(arrows));
}

NetworkOptions all_faults() {
  return {.loss = 0.3, .delay = 4, .activity = std::make_shared<Vector>(Vector{0.5})};
}

class Untuned : public testing::TestWithParam<std::string> {
 protected:
  static Match match_of(const QuadraticGame& game, Digraph graph) {
    Match match = make_match(game, std::move(graph));
    match.scenario.method.name = GetParam();
    return match;
  }
  static InlineRun play(const std::string& game) {
    return play_formula(game, {"method.name=" + GetParam()});
  }
};

TEST_P(Untuned, TheCoordinatorChangesNoBit) {
  const Match match = match_of(cournot_game(), paper_graph());
  const InlineRun run = run_inline(match.scenario, match.costs);
  expect_answer(run, cournot_game().centre);
  LocalNetwork alone = unsupervised(match);
  EXPECT_EQ(estimates_at(alone, run.residuals.round), estimates_of(run.iterates));
}

TEST_P(Untuned, APlayerLearnsOfAnothersCostOnlyAlongTheArrows) {
  QuadraticGame changed = cournot_game();
  changed.matrix(0, 0) = 50;
  LocalNetwork one = unsupervised(match_of(cournot_game(), ring(8)));
  LocalNetwork other = unsupervised(match_of(changed, ring(8)));
  for (std::size_t round = 1; round < 8; ++round) {
    const std::vector<Vector> before = estimates_at(one, static_cast<Round>(round));
    const std::vector<Vector> after = estimates_at(other, static_cast<Round>(round));
    for (PlayerIndex player = 0; player < 8; ++player) {
      EXPECT_EQ(before[player] == after[player], player >= round) << round << ", " << player;
    }
  }
}

TEST_P(Untuned, SolvesRandomGamesThroughFaultsAndASwap) {
  for (std::uint32_t seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const std::size_t players = 2 + random() % 7;
    const QuadraticGame game = random_game(players, 3, random);
    Match match = match_of(game, random_graph(players, random));
    if (seed % 2 == 0) match.scenario.network = all_faults();
    if (seed % 3 == 0)
      match.scenario.schedule.swaps.push_back({150, random_graph(players, random)});
    expect_answer(run_inline(match.scenario, match.costs), game.centre);
  }
}

TEST_P(Untuned, GoesOnFromASavedStateWithTheSameBits) {
  Scenario scenario =
      scenario_of("{cost: 'x[i]*(sum(x) - 9*i) + exp(x[i]/9)', dynamics: {order: 2}}",
                  {"method.name=" + GetParam()});
  scenario.network = all_faults();
  const Match match{scenario, compile_costs(scenario.game)};
  LocalNetwork first = unsupervised(match);
  first.play_until(90);
  LocalNetwork second = unsupervised(match, 90);
  for (PlayerIndex player = 0; player < 3; ++player) {
    second.player(player).load(first.player(player).save());
  }
  EXPECT_EQ(estimates_at(first, 200), estimates_at(second, 200));
  EXPECT_EQ(first.iterates()[1].plant.state, second.iterates()[1].plant.state);

  PlayerState cut = first.player(0).save();
  cut.method.own.pop_back();
  EXPECT_TRUE(refuses<RunError>([&] { second.player(0).load(cut); }, "does not fit"));
}

TEST_P(Untuned, UnitsOfMoneyAndOfDecisionsHardlyMatter) {
  const InlineRun plain = play(kCournot);
  const InlineRun mixed = play(
      "{parameters: {u: [1e-3, 1, 1e3]}, "
      "cost: '10^(9 - 4*i)*x[i]*(sum(x[j]/u[j] for j in players) - 160 + 4*i)'}");
  expect_answer(plain, kCournotAnswer);
  ASSERT_EQ(mixed.verdict.status, Status::kConverged) << mixed.verdict.message;
  EXPECT_NEAR(mixed.residuals.decisions[0], 0.042, 1e-7);
  EXPECT_LT(mixed.residuals.round, 3 * plain.residuals.round);
}

TEST_P(Untuned, AnIllConditionedBlockCostsNoMoreRounds) {
  const auto rounds_with = [](double curvature) {
    const InlineRun run = play(fmt::format(
        "{{size: 2, cost: '(x[i][1] + x[i][2])*(sum(x) - 80) + {}*(x[i][1] - 5)^2'}}", curvature));
    expect_answer(run, {5, 15, 5, 15, 5, 15});
    return run.residuals.round;
  };
  EXPECT_LT(rounds_with(0.002), 3 * rounds_with(1));
}

TEST_P(Untuned, ANearlyZeroSumGameIsNotCalledDiverged) {
  for (const char* bounds : {"", ", lower: -4, upper: 4"}) {
    expect_answer(
        play(fmt::format("{{parameters: {{S: [[0, 12, 0], [-12, 0, 5], [0, -5, 0]]}}, cost: "
                         "'(x[i] - i)^2/2 + x[i]*sum(S[i][j]*(x[j] - j) for j in others)'{}}}",
                         bounds)),
        {1, 2, 3});
  }
}

TEST_P(Untuned, CopesWithCostsThatAreFlatOrLinear) {
  expect_answer(play("{cost: 'log(cosh(x[i] - 100*i))'}"), {100, 200, 300});
  expect_answer(play("{cost: '(i - 1.5)*x[i]', lower: -7, upper: 9}"), {9, -7, -7});
}

TEST_P(Untuned, MeetsOwnConstraintsAndEndsOnKinks) {
  expect_answer(play("{cost: 'x[i]*(sum(x) - 160 + 4*i) + 20*abs(x[i] - 38)'}"), {38, 38, 38});
  expect_answer(
      play("{size: 2, cost: 'sumsq(x[i] - [6, 8]*i) + dot(x[i], sum(x[j] for j in others))/10', "
           "constraints: ['norm(x[i]) <= i']}"),
      {0.6, 0.8, 1.2, 1.6, 1.8, 2.4});
}

TEST_P(Untuned, StaysOnItsSideOfAPole) {
  expect_answer(play("{cost: '(x[i] - 3)^2/2 + 0.02/(3.1 - sum(x))'}"), {1, 1, 1});
}

TEST_P(Untuned, GivesUpOnAGameThatRunsAway) {
  const InlineRun run = play("{cost: 'x[i]^2/2 - 2*x[i]*sum(x[j] for j in others)', start: 1}");
  EXPECT_EQ(run.verdict.status, Status::kDiverged) << run.verdict.message;
}

INSTANTIATE_TEST_SUITE_P(Methods, Untuned, testing::Values("relay", "adaptive"),
                         [](const auto& each) { return each.param; });

TEST(Relay, APlayerThatHasLostItsStateCatchesUpFromItsNeighbours) {
  Match match = make_match(cournot_game(), paper_graph());
  match.scenario.method.name = "relay";
  LocalNetwork network = unsupervised(match);
  const PlayerState blank = network.player(3).save();
  network.play_until(1500);
  network.player(3).load(blank);
  EXPECT_THAT(estimates_at(network, 1501)[3],
              testing::Pointwise(testing::DoubleNear(1e-6), cournot_game().centre));
}

TEST(Activity, APlayerStepsAsOftenAsItsChanceSays) {
  const NetworkOptions network = scenario_of(kCournot, {"network.activity=i/N"}).network;
  for (PlayerIndex player = 0; player < 3; ++player) {
    int steps = 0;
    for (Round round = 0; round < 9000; ++round) steps += is_active(network, player, round) ? 1 : 0;
    EXPECT_NEAR(steps, 3000.0 * static_cast<double>(player + 1), 150);
  }
}

TEST(Activity, AnIdlePlayerNeitherMovesNorSends) {
  const InlineRun run = play_formula(
      kCournot, {"method.name=relay", "network.activity=[1, 1e-6, 1]", "stop.rounds=20"});
  EXPECT_EQ(run.residuals.decisions[1], 0);
  EXPECT_EQ(run.traffic.messages, 20 + 1 + 20);
}

TEST(Activity, EveryMethodCopes) {
  for (const std::string method : {"consensus", "flood", "relay", "adaptive"}) {
    SCOPED_TRACE(method);
    expect_answer(
        play_formula(kCournot, {"method.name=" + method, "network.activity=[0.1, 0.5, 1]"}),
        kCournotAnswer);
  }
}

TEST(Activity, RefusesWhatIsNoChance) {
  for (const std::string value : {"0", "1.5", "i - 1", "[[1, 1], 1, 1]"}) {
    EXPECT_TRUE(refuses([&] { scenario_of(kCournot, {"network.activity=" + value}); },
                        "network.activity: player 1 needs one chance"));
  }
}

}  // namespace
}  // namespace nashnet
