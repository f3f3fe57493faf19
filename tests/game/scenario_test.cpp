#include <algorithm>
#include <fstream>

#include "formats/scenario/scenario_file.hpp"
#include "tests/support/refuses.hpp"
#include "tests/support/scratch_folder.hpp"

namespace nashnet {
namespace {

struct Refusal {
  std::string input;
  std::string_view words;
};

class ScenarioFile : public testing::Test {
 protected:
  ScenarioFile() {
    write("ring.dot", "digraph { west -> north -> south -> west }");
    write("back.dot", "digraph { west -> south -> north -> west }");
    write("123.dot", "digraph { 1 -> 2 -> 3 -> 1 }");
  }

  std::filesystem::path write(const std::string& name, std::string_view content) {
    create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name, std::ios::binary) << content;
    return folder_ / name;
  }

  LoadedScenario load(const std::string& text, std::vector<std::string> settings = {}) {
    return load_scenario({.file = write("s.yaml", text), .settings = std::move(settings)});
  }
  /// The least scenario there is, changed by `settings`.
  LoadedScenario with(std::vector<std::string> settings) {
    return load("topology: ring.dot\ngame:\n  cost: sum(x[i])^2\n", std::move(settings));
  }
  /// What `formula` gives each player where t is the table `csv`.
  Vector from_table(std::string_view csv, const std::string& formula = "t[i]",
                    const std::string& keys = "", const std::string& topology = "ring.dot") {
    write("t.csv", csv);
    return with({"topology=" + topology, "game.parameters.t={file: t.csv" + keys + "}",
                 "game.start=" + formula})
        .scenario.game.start;
  }

  void expect_settings_refused(const std::vector<Refusal>& refusals) {
    for (const Refusal& refusal : refusals) {
      EXPECT_TRUE(refuses([&] { with({refusal.input}); }, refusal.words)) << refusal.input;
    }
  }

  ScratchFolder folder_;
};

bool mentions(const std::vector<std::string>& notices, std::string_view words) {
  return std::ranges::any_of(
      notices, [&](const std::string& notice) { return notice.find(words) != std::string::npos; });
}

TEST_F(ScenarioFile, ReadsEveryOption) {
  const Scenario scenario = load(R"(
title: "Three: a test"
topology: {file: ring.dot, schedule: [{round: 10, file: back.dot}], repeat_every: 25}
game: {cost: "x[i]^2"}
method: {name: consensus, alpha: theorem, step: 0.25, balance: exact}
stop: {tolerance: 1e-6, max_rounds: 1e4, rounds: 010}
runtime: {engine: inline, sync_every: 3, pace: 50, timeout: 2.5, restarts: 0, checkpoint_every: 1_000}
network: {loss: 0.1, delay: 2, seed: 18446744073709551557}
)")
                                .scenario;
  EXPECT_EQ(scenario.title, "Three: a test");
  ASSERT_EQ(scenario.schedule.swaps.size(), 1);
  EXPECT_EQ(scenario.schedule.swaps[0].round, 10);
  EXPECT_NE(scenario.schedule.swaps[0].graph.arrows(), scenario.graph.arrows());
  EXPECT_EQ(scenario.schedule.repeat_every, 25);
  EXPECT_EQ(scenario.method.word("alpha"), "theorem");
  EXPECT_EQ(scenario.method.number("step"), 0.25);
  EXPECT_EQ(scenario.method.word("balance"), "exact");
  EXPECT_EQ(scenario.stop.tolerance, 1e-6);
  EXPECT_EQ(scenario.stop.max_rounds, 10'000);
  EXPECT_EQ(scenario.stop.rounds, 10);
  EXPECT_EQ(scenario.runtime.engine, Engine::kInline);
  EXPECT_EQ(scenario.runtime.sync_every, 3);
  EXPECT_EQ(scenario.runtime.pace, 50);
  EXPECT_EQ(scenario.runtime.timeout.count(), 2.5);
  EXPECT_EQ(scenario.runtime.restarts, 0);
  EXPECT_EQ(scenario.runtime.checkpoint_every, 1'000);
  EXPECT_EQ(scenario.network.loss, 0.1);
  EXPECT_EQ(scenario.network.delay, 2);
  EXPECT_EQ(scenario.network.seed, 18446744073709551557U);
}

TEST_F(ScenarioFile, ReadsJsonAndYamlAliases) {
  const Vector expected{1, 2, 2};
  EXPECT_EQ(load("\xEF\xBB\xBF{\r\n\t\"topology\":\"ring.dot\",\r\n\t\"game\":{\"cost\":\"x[i]^2\","
                 "\r\n\t\t\"upper\":[1,2,2.0e0], \"lower\":-Infinity}\r\n}")
                .scenario.game.box.upper,
            expected);
  EXPECT_EQ(with({"game.players={south: &a {upper: 2}, west: *a, north: {<<: *a, upper: 1}}"})
                .scenario.game.box.upper,
            expected);
}

TEST_F(ScenarioFile, ParametersTakeEveryForm) {
  const Game game = load(R"(
topology: ring.dot
game:
  parameters:
    a: 1/4
    b: [1, 2, 8*a]
    c: [[1, 2], [3], [4, 5]]
    d: {west: 30, north: 10*i, south: 20}
    e: 100*b[i] + sum(c[i])
  cost: x[i]^2
  start: a + d[i] + e[i]
)")
                        .scenario.game;
  EXPECT_EQ(game.start, (Vector{113.25, 223.25, 239.25}));
}

TEST_F(ScenarioFile, BoundsAndStartsGoByPlayerAndCoordinate) {
  const Game game =
      with({"game.size=[2, 1, 2]", "game.lower=[[1, -.inf], 2, -3]", "game.upper=10*i + k",
            "game.start=15", "game.players.west.upper=[4, .inf]"})
          .scenario.game;
  EXPECT_EQ(game.box.lower, (Vector{1, -kInfinity, 2, -3, -3}));
  EXPECT_EQ(game.box.upper, (Vector{11, 12, 21, 4, kInfinity}));
  EXPECT_EQ(game.start, (Vector{11, 12, 15, 4, 15}));
}

TEST_F(ScenarioFile, APlayerMayHaveItsOwnPayoffOrAPrivateCost) {
  const Game game =
      with({"game.players.south.payoff=3*x[i]", "game.players.west.private=true"}).scenario.game;
  EXPECT_FALSE(game.costs[0].is_payoff);
  EXPECT_TRUE(game.costs[1].is_payoff);
  EXPECT_EQ(make_cost(*game.costs[1].program, {1, 1}, 3)->value(Vector{0, 2, 0}), -6);
  EXPECT_FALSE(game.costs[2].program);

  const auto file = write("own.yaml", "parameters: {fee: 5}\ncost: fee*i*x[i] + x['north']");
  const Program own =
      *load_private_cost(file, {{"north", "south", "west"}, game.layout, 2}).program;
  EXPECT_EQ(make_cost(own, {2, 1}, 3)->value(Vector{1, 0, 2}), 31);
}

TEST_F(ScenarioFile, SettingsApplyInOrderAndReplaceWhatTheyContradict) {
  const Scenario scenario =
      with({"method=consensus", "method.alpha=2", "method.alpha=3", "topology.unit_weights=true",
            "game.payoff=-x[i]^2", "stop.rounds=5", "stop.rounds=null"})
          .scenario;
  EXPECT_EQ(scenario.method.number("alpha"), 3);
  EXPECT_TRUE(scenario.game.costs[0].is_payoff);
  EXPECT_FALSE(scenario.stop.rounds);
  const auto file = write("a/s.yaml", "topology: {file: gone, format: gml}\ngame: {cost: 1}");
  EXPECT_EQ(
      load_scenario({.file = file, .topology = folder_ / "123.dot"}).scenario.graph.names()[0],
      "1");
}

TEST_F(ScenarioFile, NoticesSayWhatWasChosenOrIgnored) {
  const LoadedScenario shared = with({"game.shared=[sum(x) <= 1]", "method.alpha=2"});
  EXPECT_EQ(shared.scenario.method.name, "flood");
  EXPECT_TRUE(mentions(shared.notices, "the method is flood"));
  EXPECT_TRUE(mentions(shared.notices, "method.alpha is ignored"));
  EXPECT_TRUE(mentions(with({"game.parameters.fee=2"}).notices, "no formula uses"));
  EXPECT_TRUE(mentions(with({"game.parameters.c=[1, 2, 3, 4]", "game.start=c[i]"}).notices,
                       "4 entries for 3 players"));
  EXPECT_TRUE(with({}).notices.empty());
}

TEST_F(ScenarioFile, TheStandaloneCopyLoadsAsTheSameScenario) {
  write("data/m.csv", "0,0.1,0\n0,0,1\n3,0,0\n");
  write("data/t.csv", "player;fee\r\n3;0,3\r\n1;0,1\r\n2;0,2\r\n");
  const LoadedScenario first = load(R"(
title: "a \"b\" \\ c: #d\te"
topology:
  {file: data/m.csv, format: matrix, matrix_rows: listeners, schedule: [{round: 5, file: 123.dot}]}
game:
  parameters: {fee: {file: data/t.csv}}
  cost: |
    x[i]^2
    + fee["2"]*x[i]/3
  players: {2: {}}
)",
                                    {"game.upper=[1, .inf, 1/3]", "method.step=0.1"});
  remove_all(folder_ / "data");
  for (const auto& [name, content] : first.standalone_copy) write("copy/" + name, content);
  const LoadedScenario second = load_scenario({.file = folder_ / "copy/scenario.yaml"});
  EXPECT_EQ(second.standalone_copy, first.standalone_copy);
  EXPECT_EQ(second.scenario.title, first.scenario.title);
  EXPECT_EQ(second.scenario.graph.arrows(), first.scenario.graph.arrows());
  EXPECT_EQ(second.scenario.game.costs[2].program, first.scenario.game.costs[2].program);
  EXPECT_EQ(second.scenario.game.box.upper, (Vector{1, kInfinity, 1.0 / 3}));
  EXPECT_EQ(second.scenario.method.number("step"), 0.1);
}

TEST_F(ScenarioFile, AnErrorNamesItsLine) {
  std::string bomb = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1]\n";
  for (char level = '1'; level <= '9'; ++level) {
    const std::string alias = std::string("*a") + static_cast<char>(level - 1) + ", ";
    bomb += std::string("a") + level + ": &a" + level + " [" + repeated(alias, 9) + "]\n";
  }
  const std::string top = "topology: ring.dot\n";
  for (const Refusal& refusal : std::vector<Refusal>{
           {top + "game:\n  cost: 1\n  uper: 2", "s.yaml:4: game: unknown key 'uper'"},
           {top + "game:\n  cost: 1\n  uper: 2", "nearest known key is 'upper'"},
           {top + "cost: 1", "belongs under game"},
           {top + "game:\n  cost: 1\n  cost: 2", "s.yaml:4: the key 'cost' is repeated"},
           {top + "game:\n  cost: >\n    x[i]\n    + fee\n    + 1", "s.yaml:5: game.cost: unknown"},
           {top + "game: {cost: x[i]^2}", "put a formula in quotes"},
           {top + "game:\n\tcost: 1", "not tabs"},
           {top + "game: {cost: 1, payoff: 1}", "not both"},
           {top + "---\ngame: {cost: 1}", "second document"},
           {top, "has no cost"},
           {"", "topology: network.dot"},
           {",", "topology: network.dot"},
           {"digraph { a -> b }", "expected a scenario"},
           {"a: &a [*a]", "contain itself"},
           {"a: " + repeated("[", 10'000) + repeated("]", 10'000), "nests deeper"},
           {bomb, "passes the limit"}}) {
    EXPECT_TRUE(refuses([&] { load(refusal.input); }, refusal.words))
        << refusal.input.substr(0, 80);
  }
}

TEST_F(ScenarioFile, RefusesBadOptions) {
  expect_settings_refused({{"method.step", "KEY=VALUE"},
                           {"methd.step=1", "--set 'methd.step=1': unknown key 'methd'"},
                           {"game.cost.x=1", "no keys below"},
                           {"method.step=0,5", "like 0.5"},
                           {"method.alpha=-1", "auto or theorem"},
                           {"method.alpha=.nan", "auto or theorem"},
                           {"method.name=newton", "consensus, gradient-play, flood"},
                           {"method.name=gradient-play", "complete graph"},
                           {"stop=5", "expected keys"},
                           {"stop.rounds=1.5", "whole number"},
                           {"runtime.sync_every=0", "from 1"},
                           {"network.loss=1", "under 1"},
                           {"topology.unit_weights=2", "true or false"}});
}

TEST_F(ScenarioFile, RefusesGraphsThatCannotBePlayedOn) {
  write("chain.dot", "digraph { north -> south -> west }");
  expect_settings_refused(
      {{"topology=gone.dot", "gone.dot"},
       {"topology=chain.dot", "strongly connected"},
       {"topology.schedule=[{round: 5, file: chain.dot}]", "strongly connected"},
       {"topology.schedule=[{round: 5, file: 123.dot}]", "north is missing"},
       {"topology.schedule=[{file: back.dot}]", "schedule[1].round"},
       {"topology.schedule=[{round: 5, file: back.dot}, {round: 5, file: ring.dot}]", "rising"},
       {"topology.repeat_every=5", "add a schedule"}});
}

TEST_F(ScenarioFile, RefusesGamesThatCannotBePlayed) {
  expect_settings_refused(
      {{"game.parameters={a: b, b: a}", "a uses b, which depends on a"},
       {"game.parameters.N=3", "already has a meaning"},
       {"game.parameters.unit-cost=3", "letters, digits"},
       {"game.parameters.a=x[1]", "only costs"},
       {"game.parameters.a=[]", "empty"},
       {"game.parameters.a=[i, 2]", "cannot use i"},
       {"game.parameters.a=[[[[[1]]]]]", "nest deeper"},
       {"game.parameters.a=t.csv", "{file: t.csv}"},
       {"game.parameters.a={north: 1, south: 2}", "player west"},
       {"game.players.nort.upper=1", "did you mean 'north'"},
       {"game.players.west={private: true, cost: 1}", "agent --cost"},
       {"game.size=1.5", "whole number"},
       {"game.size=1001", "limit of 1000"},
       {"game.lower=[1, 2]", "2 entries for 3 players"},
       {"game.lower=[1, 2, [3, 4]]", "west has size 1"},
       {"game={cost: 1, lower: 5, upper: 1}", "lower 5 and upper 1"},
       {"game.start=.inf", "finite"},
       {"game.cost=x[i]/sum(x)", "undefined at the start"},
       {"game.cost=sqrt(x[i])", "no finite slope at the start"},
       {"game.shared=['sum(x) <= 1', 'x[1]^2 >= 1']", "shared[2]: this constraint is not convex"},
       {"game.shared=['sum(x) <= 1', 'x[1] <= 9', 'sum(x) >= 2']",
        "constraint 1: 'sum(x) <= 1'\n    constraint 3: 'sum(x) >= 2'"}});
  EXPECT_TRUE(refuses(
      [&] {
        with({"game.shared=sum(x) <= 1", "method.name=consensus"});
      },
      "flood"));
}

TEST_F(ScenarioFile, TheLargestComponentLeavesValuesForOtherPlayersAside) {
  write("tail.dot", "digraph { b -> c -> b -> a }");
  write("t.csv", "a,1\nb,2\nc,3");
  EXPECT_EQ(with({"topology={file: tail.dot, largest_component: true}",
                  "game.parameters={t: {file: t.csv}, m: {a: 10, b: 20, c: 30}}",
                  "game.start=t[i] + m[i]"})
                .scenario.game.start,
            (Vector{22, 33}));
}

TEST_F(ScenarioFile, ATableReadsTheSameHoweverItIsLaidOut) {
  const Vector expected{1.5, 2, 3};
  for (const std::string_view csv :
       {"1.5\n2\n3", "1.5,2,3", "fee\n1.5\n2\n3\n", "Fees of the year\n\nfee\n1.5\n2\n3\n",
        "west,3\nnorth,1.5\nsouth,2", "farm,fee\nwest,3\nnorth,1.5\nsouth,2",
        "Fees\r\nname;fee\r\nwest;3\r\n;\r\nnorth;1,5\r\nsouth;2", "west,north,south\n3,1.5,2",
        "fee,farm\n3,west\n1.5,north\n2,south", "3,west\n1.5,north\n2,south",
        ",fee\n0,1.5\n1,2\n2,3", "fee\n1,5\n2\n3\n"}) {
    SCOPED_TRACE(csv);
    EXPECT_NO_THROW(EXPECT_EQ(from_table(csv), expected));
  }
  for (const std::string_view csv :
       {"3,3\n1,1.5\n2,2", "firm,fee\n3,3\n1,1.5\n2,2", "fee,player\n3,3\n1.5,1\n2,2",
        "player,fee\n3,3\n1,1.5\n2,2"}) {
    EXPECT_EQ(from_table(csv, "t[i]", "", "123.dot"), expected) << csv;
  }
}

TEST_F(ScenarioFile, ATableOfSeveralColumnsIsAListOfRows) {
  EXPECT_EQ(from_table("1,2\n3,\n5,6", "sum(t[i])"), (Vector{3, 3, 11}));
  EXPECT_EQ(from_table(",west,south,north\nsouth,1,2,3\nnorth,4,5,6\nwest,7,8,9", "t[i]['west']"),
            (Vector{4, 1, 7}));
  EXPECT_EQ(from_table("name,note,Fee\nwest,far,3\nnorth,,1\nsouth,,2", "t[i]", ", column: fee"),
            (Vector{1, 2, 3}));
  EXPECT_EQ(from_table("3,7\n1,8\n2,9", "t[i][1]", ", by_name: false", "123.dot"),
            (Vector{3, 1, 2}));
}

TEST_F(ScenarioFile, ATableWithAGapOrAnUnknownPlayerIsRefused) {
  for (const Refusal& refusal :
       std::vector<Refusal>{{"", "empty"},
                            {"fee", "no row of numbers"},
                            {"1\nn/a\n3", "t.csv:2: column 1 needs a number"},
                            {"n/a\n1\n2\n3", "t.csv:1: column 1 needs a number"},
                            {"north,1\nsouth,\nwest,3", "t.csv:2: column 2"},
                            {"north,1\nsouth,2", "add a row for player west"},
                            {"north,1\nsouth,2\nwest,3\nnorth,4", "already has a row"},
                            {"north,1\nsouht,2\nwest,3", "did you mean 'south'"},
                            {"name,fee\nnorth,1,5\nsouth,2\nwest,3", "more cells"}}) {
    EXPECT_TRUE(refuses([&] { from_table(refusal.input); }, refusal.words)) << refusal.input;
  }
}

}  // namespace
}  // namespace nashnet
