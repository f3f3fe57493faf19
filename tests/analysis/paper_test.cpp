// Follows "Nash Equilibrium Seeking Over Directed Graphs" claim by claim, in the paper's order.

#include <gtest/gtest.h>

#include "core/graph/generators.hpp"
#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"
#include "core/method/consensus/tuning.hpp"
#include "tests/support/hand_made_games.hpp"
#include "tests/support/run_inline.hpp"

namespace nashnet {
namespace {

const Vector kPaperXi{4.0 / 18, 4.0 / 18, 3.0 / 18, 2.0 / 18,
                      2.0 / 18, 1.0 / 18, 1.0 / 18, 1.0 / 18};

/// The rule alone, by forward Euler, with nobody watching over it.
class Trajectory {
 public:
  Trajectory(const QuadraticGame& game, const Digraph& graph, const MethodOptions& method)
      : answer_(game.centre), match_(make_match(game, graph)) {
    match_.scenario.method = method;
    network_.emplace(match_.scenario, match_.costs);
    const Vector xi = left_null_vector(graph);
    for (PlayerIndex player = 0; player < graph.size(); ++player) {
      const double step = *method.number("step");
      const Gains gains{method.number("alpha").value_or(0), step, step, kInfinity, {}, xi[player]};
      network_->apply(player, {.parameters = gains.to_parameters(),
                               .new_graph = true,
                               .in_neighbours = graph.in_neighbours(player)});
    }
  }

  std::vector<Iterate> at(Round round) {
    network_->play_until(round);
    return network_->iterates();
  }

  /// The furthest that any player's estimate of any decision is from the equilibrium.
  double error_at(Round round) {
    double error = 0;
    for (const Iterate& iterate : at(round)) {
      for (std::size_t k = 0; k < answer_.size(); ++k) {
        const double distance = std::abs(iterate.estimate[k] - answer_[k]);
        if (!(distance <= error)) error = distance;
      }
    }
    return error;
  }

 private:
  Vector answer_;
  Match match_;
  std::optional<LocalNetwork> network_;
};

/// Exponential convergence: every further stretch of rounds cuts the error by the same factor.
void expect_exponential(Trajectory trajectory, Round stretch) {
  double before = trajectory.error_at(stretch);
  for (Round count = 2; count <= 5; ++count) {
    const double after = trajectory.error_at(count * stretch);
    EXPECT_LT(after, before / 10) << "in stretch " << count;
    before = after;
  }
}

/// Just above the theorems' bound, with a step short enough to follow the continuous flow.
MethodOptions above_the_bound(const QuadraticGame& game, const Digraph& graph, Balance balance) {
  const Match match = make_match(game, graph);
  const GameConstants constants = game_constants(match.scenario.game, match.costs).value();
  const double alpha = 1.01 * consensus::alpha_bound(constants, graph, balance);
  return consensus_with(alpha, 0.25 / alpha, balance);
}

Digraph unbalanced_triangle() { return numbered_graph(3, {{0, 1}, {1, 2}, {2, 0}, {0, 2}}); }

TEST(Assumptions, OneToThreeHoldForTheExampleWithItsConstants) {
  const Match match = make_match(cournot_game(), paper_graph());
  const GameConstants constants = game_constants(match.scenario.game, match.costs).value();
  EXPECT_FALSE(constants.not_strictly_convex);
  // The Jacobian is I + 11', with the eigenvalues 1 and 9; each row has the length sqrt(4 + 7).
  EXPECT_NEAR(constants.monotonicity, 1, 1e-9);
  EXPECT_NEAR(constants.lipschitz, 9, 1e-9);
  EXPECT_NEAR(constants.extended_lipschitz, std::sqrt(11), 1e-9);
  EXPECT_TRUE(constants.is_exact);
}

TEST(Assumptions, FourHoldsForTheExampleAndFiveDoesNot) {
  EXPECT_TRUE(is_strongly_connected(paper_graph()));
  EXPECT_FALSE(is_balanced(paper_graph()));
}

TEST(FullInformation, GradientPlayConverges) {
  expect_exponential(
      {cournot_game(), make_graph("complete", 8), {"gradient-play", {{"step", 0.1}}}}, 30);
}

TEST(GadjovAndPavel, ConvergeOnAnUndirectedGraphThatIsCoupledStronglyEnough) {
  // lambda2 is 30, above l^2 / monotonicity + l = 20.
  const Digraph triangle =
      numbered_graph(3, {{0, 1, 10}, {1, 0, 10}, {1, 2, 10}, {2, 1, 10}, {0, 2, 10}, {2, 0, 10}});
  expect_exponential({cournot_game(3), triangle, consensus_with(1, 0.02, Balance::kNone)}, 500);
}

TEST(TheoremOne, TheGainAlphaSufficesOnABalancedDigraph) {
  const Digraph ring = numbered_graph(3, {{0, 1}, {1, 2}, {2, 0}});
  const MethodOptions method = above_the_bound(cournot_game(3), ring, Balance::kNone);
  EXPECT_NEAR(*method.number("alpha"), 1.01 * 20 / 1.5, 1e-6);
  expect_exponential({cournot_game(3), ring, method}, 500);
}

TEST(Reweighting, ByXiBalancesAnyStronglyConnectedDigraph) {
  std::mt19937 random(1);
  for (std::size_t players = 2; players < 30; ++players) {
    const Digraph graph = random_graph(players, random);
    const Vector xi = left_null_vector(graph);
    std::vector<Arrow> arrows = graph.arrows();
    for (Arrow& arrow : arrows) arrow.weight *= xi[arrow.listener];
    EXPECT_TRUE(is_balanced(numbered_graph(players, arrows)));
    EXPECT_GT(lambda2(graph, xi), 0);
  }
}

TEST(LemmaOnKnownXi, TheRuleConvergesOnAnUnbalancedDigraph) {
  const Digraph graph = unbalanced_triangle();
  expect_exponential(
      {cournot_game(3), graph, above_the_bound(cournot_game(3), graph, Balance::kExact)}, 2500);
}

TEST(LemmaOnTheEstimator, EachOwnEntryStaysPositive) {
  Trajectory trajectory(cournot_game(), paper_graph(), consensus_with(2, 0.1));
  for (Round round = 0; round < 300; ++round) {
    for (const Iterate& iterate : trajectory.at(round)) ASSERT_GT(iterate.series.at("xi"), 0);
  }
}

TEST(LemmaOnTheEstimator, EachOwnEntryConvergesExponentially) {
  Trajectory trajectory(cournot_game(), paper_graph(), consensus_with(2, 0.1));
  for (Round round = 100; round <= 500; round += 100) {
    const std::vector<Iterate> iterates = trajectory.at(round);
    for (PlayerIndex player = 0; player < 8; ++player) {
      EXPECT_NEAR(iterates[player].series.at("xi"), kPaperXi[player], std::pow(10, -round / 100));
    }
  }
}

TEST(TheoremTwo, TheWholeAlgorithmConvergesWithNobodyKnowingXi) {
  const Digraph graph = unbalanced_triangle();
  expect_exponential(
      {cournot_game(3), graph, above_the_bound(cournot_game(3), graph, Balance::kEstimated)}, 2500);
}

TEST(Simulation, ReachesThePublishedAnswerAtBothPublishedGains) {
  for (const double alpha : {2, 10}) {
    Match match = make_match(cournot_game(), paper_graph());
    match.scenario.method = consensus_with(alpha, 0.1);
    const InlineRun run = run_inline(match.scenario, match.costs);
    ASSERT_EQ(run.verdict.status, Status::kConverged) << run.verdict.message;
    for (PlayerIndex player = 0; player < 8; ++player) {
      EXPECT_NEAR(run.residuals.decisions[player], 46 - 4 * static_cast<double>(player + 1), 1e-5);
      EXPECT_NEAR(run.iterates[player].series.at("xi"), kPaperXi[player], 1e-12);
    }
  }
}

TEST(Simulation, ALargerGainConvergesFaster) {
  EXPECT_LT(Trajectory(cournot_game(), paper_graph(), consensus_with(10, 0.1)).error_at(2000),
            Trajectory(cournot_game(), paper_graph(), consensus_with(2, 0.1)).error_at(2000));
}

}  // namespace
}  // namespace nashnet
