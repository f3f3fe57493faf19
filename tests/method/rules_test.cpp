// The paper's rules, on a game small enough to follow by hand: three Cournot players with the
// gradients g(x) = x + sum(x) - (156, 152, 148), on the graph 1 -> 2 -> 3 -> 1 with a chord 1 -> 3
// of weight 2. Its xi is (3, 1, 1) / 5. Every step is a power of two, so every value is exact.

#include <gtest/gtest.h>

#include "core/error.hpp"
#include "core/method/local_network.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/gains.hpp"
#include "tests/support/hand_made_games.hpp"

namespace nashnet {
namespace {

const Gains kEuler{.alpha = 2, .step = 0.125, .xi_step = 0.125};

Match three_players(Balance balance = Balance::kEstimated) {
  Match match =
      make_match(cournot_game(3), numbered_graph(3, {{0, 1, 1}, {1, 2, 1}, {2, 0, 1}, {0, 2, 2}}));
  match.scenario.method = consensus_with(0, 0, balance);
  return match;
}

Match gradient_play() {
  Match match = make_match(cournot_game(2), numbered_graph(2, {{0, 1}, {1, 0}}));
  match.scenario.method.name = "gradient-play";
  return match;
}

Match with_faults(Match match) {
  match.scenario.network = {.loss = 0.4, .delay = 3};
  return match;
}

LocalNetwork start(const Match& match, Gains gains = kEuler, Round round = 0) {
  const Vector exact_xi{0.5, 0.25, 0.125};  // Not the true xi, so that its use shows.
  LocalNetwork network(match.scenario, match.costs, round);
  for (PlayerIndex player = 0; player < match.costs.size(); ++player) {
    gains.exact_xi = exact_xi[player % 3];
    network.apply(player, {.parameters = gains.to_parameters(),
                           .new_graph = true,
                           .in_neighbours = match.scenario.graph.in_neighbours(player)});
  }
  return network;
}

std::vector<Vector> estimates_at(LocalNetwork& network, Round round) {
  network.play_until(round);
  std::vector<Vector> estimates;
  for (const Iterate& iterate : network.iterates()) estimates.push_back(iterate.estimate);
  return estimates;
}

std::vector<Vector> estimates_at(const Match& match, Round round, Gains gains = kEuler) {
  LocalNetwork network = start(match, gains);
  return estimates_at(network, round);
}

TEST(Consensus, FirstRoundIsAGradientStepInOwnEntries) {
  LocalNetwork network = start(three_players());
  EXPECT_EQ(estimates_at(network, 1),
            (std::vector<Vector>{{19.5, 0, 0}, {0, 19, 0}, {0, 0, 18.5}}));
  const std::vector<Iterate> iterates = network.iterates();
  EXPECT_EQ(iterates[0].series.at("xi"), 1 - 0.125);
  EXPECT_EQ(iterates[2].series.at("xi"), 1 - 3 * 0.125);
  EXPECT_EQ(iterates[2].series.at("xi_movement"), 3 * 0.125);
}

// Before round 2 the gradients are (-117, -114, -111), and the pulls sum_j a_ij (z_i - z_j) are
// (19.5, 0, -18.5), (-19.5, 19, 0) and (-39, -19, 55.5).
std::vector<Vector> second_round(double first, double second, double third) {
  return {{19.5 - first * 19.5 + 117.0 / 8, 0, first * 18.5},
          {second * 19.5, 19 - second * 19 + 114.0 / 8, 0},
          {third * 39, third * 19, 18.5 - third * 55.5 + 111.0 / 8}};
}

TEST(Consensus, EstimatedBalanceMixesByXiFromBeforeTheRound) {
  EXPECT_EQ(estimates_at(three_players(), 2), second_round(0.875 / 4, 0.875 / 4, 0.625 / 4));
}

TEST(Consensus, ExactBalanceMixesByTheGivenXi) {
  EXPECT_EQ(estimates_at(three_players(Balance::kExact), 2),
            second_round(0.5 / 4, 0.25 / 4, 0.125 / 4));
}

TEST(Consensus, NoBalanceMixesByAlphaAlone) {
  EXPECT_EQ(estimates_at(three_players(Balance::kNone), 2), second_round(0.25, 0.25, 0.25));
}

TEST(Consensus, CapHoldsBackOnlyThePlayerThatPassesIt) {
  Gains gains = kEuler;
  gains.mixing_cap = 0.375;
  EXPECT_EQ(estimates_at(three_players(), 2, gains), second_round(0.875 / 4, 0.875 / 4, 0.375 / 3));
}

TEST(Consensus, LoadAboveOneWaitsForXi) {
  const Gains gains{.alpha = 10, .step = 0.125, .xi_step = 0.125, .mixing_cap = 1.5};
  // Player 1's load would be 10 * 0.125 * 0.875, but nobody has confirmed its xi.
  EXPECT_DOUBLE_EQ(estimates_at(three_players(), 2, gains)[0][2], 0.7 * 18.5);
}

TEST(Consensus, BoundsClampOwnEntriesOnly) {
  Match match = three_players();
  match.scenario.game.box.upper = {2, kInfinity, kInfinity};
  const Gains overshooting{.alpha = 16, .step = 0.125, .xi_step = 0.125};
  const std::vector<Vector> estimates = estimates_at(match, 2, overshooting);
  EXPECT_EQ(estimates[0][0], 2);
  EXPECT_EQ(estimates[1][0], 2 * 0.875 * 2);
}

TEST(Consensus, EveryEntryOfALongEstimateIsMixedAlike) {
  // Twenty-three entries take the wide, the narrow and the single path through the mixing loop.
  std::mt19937 random(1);
  Match match = make_match(cournot_game(23), random_graph(23, random));
  match.scenario.method = consensus_with(0, 0, Balance::kNone);
  const Gains gains{.alpha = 1.1, .step = 0.07};
  LocalNetwork network = start(match, gains);
  const std::vector<Vector> before = estimates_at(network, 15);
  const std::vector<Vector> after = estimates_at(network, 16);
  for (PlayerIndex player = 0; player < 23; ++player) {
    for (std::size_t k = 0; k < 23; ++k) {
      if (k == player) continue;
      double pull = 0;
      for (const Neighbour& received : match.scenario.graph.in_neighbours(player)) {
        pull += received.weight * (before[player][k] - before[received.sender][k]);
      }
      EXPECT_EQ(after[player][k], before[player][k] - gains.step * gains.alpha * pull);
    }
  }
}

TEST(Consensus, XiIsSentOnlyWhileItChanges) {
  const Match match = three_players();
  LocalNetwork network = start(match);
  EXPECT_TRUE(std::ranges::equal(network.player(0).message().values, Vector{0, 0, 0, 1, 0, 0}));
  network.play_until(1000);
  EXPECT_EQ(network.player(0).message().values.size(), 3);
  EXPECT_NEAR(network.iterates()[0].series.at("xi"), 3.0 / 5, 1e-14);
}

TEST(Consensus, NewGraphRestartsXiAndKeepsTheEstimate) {
  const Match match = three_players();
  LocalNetwork network = start(match);
  const Vector before = estimates_at(network, 50)[1];
  network.apply(
      1, {.parameters = kEuler.to_parameters(), .new_graph = true, .in_neighbours = {{2, 1}}});
  EXPECT_EQ(network.iterates()[1].series.at("xi"), 1);
  EXPECT_EQ(network.iterates()[1].estimate, before);
}

TEST(Consensus, StartingOverKeepsXi) {
  const Match match = three_players();
  LocalNetwork network = start(match);
  network.play_until(50);
  const double xi = network.iterates()[1].series.at("xi");
  network.apply(1, {.parameters = kEuler.to_parameters(), .start_over = true});
  EXPECT_EQ(network.iterates()[1].series.at("xi"), xi);
  EXPECT_EQ(network.iterates()[1].estimate, match.scenario.game.start);
}

TEST(Consensus, KnowsAMessageOfTheWrongLength) {
  const Match match = three_players();
  LocalNetwork network = start(match);
  for (std::size_t length = 0; length < 8; ++length) {
    EXPECT_EQ(network.player(0).is_well_formed({Vector(length)}), length == 3 || length == 6);
  }
}

TEST(GradientPlay, StepsOnTheDecisionsOfTheRoundBefore) {
  // The gradients are x + sum(x) - (122, 118).
  EXPECT_EQ(estimates_at(gradient_play(), 1), (std::vector<Vector>{{15.25, 0}, {0, 14.75}}));
  EXPECT_EQ(estimates_at(gradient_play(), 2),
            (std::vector<Vector>{{15.25 + 76.75 / 8, 14.75}, {15.25, 14.75 + 73.25 / 8}}));
}

std::vector<Match> every_rule() {
  std::vector<Match> all{three_players(), three_players(Balance::kExact),
                         three_players(Balance::kNone), gradient_play()};
  for (std::size_t k = 0; k < 4; ++k) all.push_back(with_faults(all[k]));
  return all;
}

void expect_same_after_reload(const Match& match, LocalNetwork& original, Gains gains) {
  LocalNetwork copy = start(match, gains, original.round());
  for (PlayerIndex player = 0; player < match.costs.size(); ++player) {
    copy.player(player).load(original.player(player).save());
  }
  const Round end = original.round() + 30;
  EXPECT_EQ(estimates_at(copy, end), estimates_at(original, end));
}

TEST(SavedState, ContinuesWithTheSameBits) {
  const Gains kSlow{.alpha = 3, .step = 0.01, .xi_step = 0.15, .mixing_cap = 0.05};
  for (const Match& match : every_rule()) {
    LocalNetwork network = start(match, kSlow);
    for (const Round round : {0, 40, 400}) {  // The last is after xi has come to rest.
      network.play_until(round);
      expect_same_after_reload(match, network, kSlow);
    }
  }
}

TEST(SavedState, ContinuesWithTheSameBitsJustAfterStartingOver) {
  const Match match = with_faults(three_players());
  LocalNetwork network = start(match);
  network.play_until(10);
  for (PlayerIndex player = 0; player < 3; ++player) {
    network.apply(player, {.parameters = kEuler.to_parameters(), .start_over = true});
  }
  expect_same_after_reload(match, network, kEuler);
}

TEST(SavedState, OfAnotherGameIsRefused) {
  for (const Match& match : every_rule()) {
    LocalNetwork network = start(match);
    PlayerState state = network.player(0).save();
    state.method.own.pop_back();
    EXPECT_THROW(network.player(0).load(state), RunError);
  }
}

TEST(Round, AllocatesNothing) {
  for (const Match& match : every_rule()) {
    const std::size_t at_first = allocations();
    LocalNetwork network = start(match);
    // A faulty link first has to have held its largest backlog.
    network.play_until(match.scenario.network.is_faulty() ? 2000 : 1);
    const std::size_t before = allocations();
    ASSERT_GT(before, at_first);
    network.play_until(network.round() + 500);
    EXPECT_EQ(allocations(), before);
  }
}

/// The age of what the link gives in each round; -1 while it gives nothing.
std::vector<Round> ages(const NetworkOptions& options, PlayerIndex sender = 0) {
  FaultyLink link(options, sender, 5);
  std::vector<Round> all;
  for (Round round = 0; round < 4000; ++round) {
    const MessageView* received = link.carry(round, {Vector{static_cast<double>(round)}});
    all.push_back(received ? round - static_cast<Round>(received->values[0]) : -1);
  }
  return all;
}

TEST(FaultyLink, WithholdsTheStatedShare) {
  EXPECT_NEAR(static_cast<double>(std::ranges::count(ages({.loss = 0.3}), 0)), 2800, 100);
}

TEST(FaultyLink, IsNeverLaterThanItsDelayAndNeverGoesBack) {
  const std::vector<Round> all = ages({.delay = 3});
  EXPECT_EQ(std::ranges::max(all), 3);
  for (std::size_t round = 4; round < all.size(); ++round)
    EXPECT_LE(all[round], all[round - 1] + 1);
}

TEST(FaultyLink, DependsOnSeedAndArrowAlone) {
  EXPECT_EQ(ages({.loss = 0.5, .seed = 7}), ages({.loss = 0.5, .seed = 7}));
  EXPECT_NE(ages({.loss = 0.5, .seed = 7}), ages({.loss = 0.5, .seed = 8}));
  EXPECT_NE(ages({.loss = 0.5}, 0), ages({.loss = 0.5}, 1));
}

TEST(FaultyLink, SlowsEveryRuleWithoutMovingItsLimit) {
  for (const Match& match : every_rule()) {
    for (const Vector& estimate : estimates_at(match, 3000)) {
      EXPECT_NEAR(estimate[0], 42, 1e-6);
      EXPECT_NEAR(estimate[1], 38, 1e-6);
    }
  }
}

}  // namespace
}  // namespace nashnet
