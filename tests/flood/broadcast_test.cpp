#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "core/error.hpp"
#include "core/numerics/vectors.hpp"
#include "tests/flood/games.hpp"

namespace nashnet {
namespace {

const NetworkOptions kBadLinks{.loss = 0.4, .delay = 3};

/// A random game that notes every point at which its first player writes a report.
struct WatchedGame {
  explicit WatchedGame(std::uint64_t seed) : dice(seed), game(random_game(dice, 2 + seed % 7, 2)) {
    game.curvature = [this, curvature = game.curvature](VectorView x, std::size_t k) {
      if (k == 0) trials.emplace_back(x.begin(), x.end());
      return curvature(x, k);
    };
  }

  /// The first trial points, with `between_rounds` called after every round.
  std::vector<Vector> first_trials(const std::function<void(Table&)>& between_rounds) {
    constexpr std::size_t kTrials = 12;
    trials.clear();
    Table table(game);
    while (trials.size() < kTrials && table.network.round() < 2000) {
      table.play(1);
      between_rounds(table);
    }
    EXPECT_EQ(trials.size(), kTrials);
    return trials;
  }

  Dice dice;
  TestGame game;
  std::vector<Vector> trials;
};

void leave_alone(Table& /*table*/) {}

TEST(FloodBroadcast, CarriesEachReportOverEachLinkOnceAPass) {
  for (std::uint64_t seed = 0; seed < 14; ++seed) {
    WatchedGame watched(seed);
    Table table(watched.game);
    table.play(200);
    const Scenario& scenario = watched.game.scenario;
    const std::size_t all_reports = 8 * (2 * scenario.game.start.size() + scenario.graph.size());
    const Traffic traffic = table.network.traffic();
    const std::size_t per_link = traffic.bytes / scenario.graph.arrows().size();
    const std::size_t headers = 24 * 200;
    EXPECT_LE(per_link, (watched.trials.size() + 1) * all_reports + headers) << seed;
    EXPECT_GE(per_link, (watched.trials.size() - 2) * all_reports) << seed;
  }
}

TEST(FloodBroadcast, TakesOneDiameterAPassOnARing) {
  WatchedGame watched(6);
  watched.game.scenario.graph = random_graph(watched.dice, 8, 0);
  Table(watched.game).play(7 * 10);
  EXPECT_EQ(watched.trials.size(), 1 + 10);
}

TEST(FloodBroadcast, ReachesTheSamePointsUnderLossAndDelay) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    WatchedGame watched(seed);
    const std::vector<Vector> undisturbed = watched.first_trials(leave_alone);
    watched.game.scenario.network = {.loss = 0.1 * static_cast<double>(seed % 8),
                                     .delay = 1 + static_cast<Round>(seed % 4),
                                     .seed = seed};
    EXPECT_EQ(watched.first_trials(leave_alone), undisturbed) << seed;
  }
}

TEST(FloodBroadcast, ReachesTheSamePointsWhenTheGraphChangesInMidPass) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    WatchedGame watched(seed);
    const std::vector<Vector> undisturbed = watched.first_trials(leave_alone);
    if (seed % 2 == 0) watched.game.scenario.network = kBadLinks;
    const auto swap_at_random = [&](Table& table) {
      if (watched.dice.chance(0.3))
        table.connect(random_graph(watched.dice, table.costs.size(), 1));
    };
    EXPECT_EQ(watched.first_trials(swap_at_random), undisturbed) << seed;
  }
}

TEST(FloodBroadcast, StartsOverWhenTold) {
  WatchedGame watched(3);
  watched.game.scenario.network = kBadLinks;
  Table table(watched.game);
  table.play(40);
  for (PlayerIndex player = 0; player < table.costs.size(); ++player) {
    table.network.apply(player, {.start_over = true});
  }
  EXPECT_EQ(table.network.iterates()[0].estimate, watched.game.scenario.game.start);
  EXPECT_TRUE(table.converges_by(2000));
}

TEST(FloodState, GivesTheSameBitsWhenReloadedAtEveryRound) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    Dice dice(seed);
    TestGame game = random_game(dice, 2 + seed % 3, seed % 4);
    if (seed % 2 == 0) game.scenario.network = kBadLinks;
    Table undisturbed(game);
    auto reloaded = std::make_unique<Table>(game);
    // Long enough to pass the equilibrium, where the safeguard takes its turns.
    for (Round round = 1; round <= 300; ++round) {
      undisturbed.play(1);
      reloaded->play(1);
      auto fresh = std::make_unique<Table>(game, round);
      for (PlayerIndex player = 0; player < fresh->costs.size(); ++player) {
        const PlayerState state = reloaded->network.player(player).save();
        const MethodState expected = undisturbed.network.player(player).save().method;
        ASSERT_EQ(state.method.common, expected.common) << seed << ", round " << round;
        ASSERT_EQ(state.method.own, expected.own) << seed << ", round " << round;
        fresh->network.player(player).load(state);
      }
      reloaded = std::move(fresh);
    }
  }
}

TEST(FloodState, HasAtMostTwoCommonParts) {
  WatchedGame watched(6);
  Table table(watched.game);
  for (Round round = 0; round < 60; ++round, table.play(1)) {
    std::set<Vector> parts;
    for (PlayerIndex player = 0; player < table.costs.size(); ++player) {
      parts.insert(table.network.player(player).save().method.common);
    }
    EXPECT_LE(parts.size(), 2);
  }
}

TEST(FloodState, RefusesOneThatDoesNotFit) {
  WatchedGame watched(2);
  Table table(watched.game);
  table.play(10);
  Player& player = table.network.player(0);
  const std::vector<void (*)(MethodState&)> damages{
      [](MethodState& state) { state.common.pop_back(); },
      [](MethodState& state) { state.common.push_back(0); },
      [](MethodState& state) { state.own.clear(); },
      [](MethodState& state) { state.own[1] = kNotANumber; },
      [](MethodState& state) { state.own[2] = 1e6; }};
  const PlayerState good = player.save();
  for (const auto damage : damages) {
    PlayerState state = good;
    damage(state.method);
    EXPECT_THROW(player.load(state), RunError);
  }
}

TEST(FloodMessages, AreWellFormedOnlyIfTheirTagsMatchTheirValues) {
  WatchedGame watched(2);
  Table table(watched.game);
  const Player& player = table.network.player(0);
  Message good;
  good.assign(table.network.player(1).message());
  EXPECT_TRUE(player.is_well_formed(good.view()));
  EXPECT_TRUE(player.is_well_formed({}));
  const std::vector<void (*)(Message&)> damages{[](Message& message) { message.values.pop_back(); },
                                                [](Message& message) { message.tags.pop_back(); },
                                                [](Message& message) { message.tags.clear(); },
                                                [](Message& message) { message.tags.back() = 4; },
                                                [](Message& message) { message.tags[2] = 2; }};
  for (const auto damage : damages) {
    Message message = good;
    damage(message);
    EXPECT_FALSE(player.is_well_formed(message.view()));
  }
}

TEST(FloodDigest, ExposesAPlayerWhosePointIsOffByOneBit) {
  int exposed = 0;
  for (std::uint64_t seed = 0; seed < 14; ++seed) {
    WatchedGame watched(seed);
    if (seed % 2 == 0) watched.game.scenario.network = kBadLinks;
    Table table(watched.game);
    table.play(static_cast<Round>(seed));
    // The saved state begins with the trial point, on which the next one is built.
    PlayerState state = table.network.player(1).save();
    for (std::size_t k = 0; k < watched.game.scenario.game.start.size(); ++k) {
      state.method.common[k] = std::nextafter(state.method.common[k], kInfinity);
    }
    table.network.player(1).load(state);
    table.play(300);
    std::string faults;
    for (const Iterate& iterate : table.network.iterates()) faults += iterate.fault;
    if (faults.find("disagree on the shared point") != std::string::npos) {
      ++exposed;
    } else {
      // The next step has rounded the difference away.
      const std::vector<Iterate> all = table.network.iterates();
      EXPECT_LT(distance_between(all[0].estimate, all[1].estimate), 1e-12) << seed;
    }
  }
  EXPECT_GT(exposed, 7);
}

}  // namespace
}  // namespace nashnet
