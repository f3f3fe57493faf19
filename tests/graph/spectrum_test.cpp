#include "core/graph/spectrum.hpp"

#include <gmock/gmock.h>

#include <numbers>

#include "core/graph/generators.hpp"
#include "core/graph/structure.hpp"
#include "tests/support/hand_made_games.hpp"

namespace nashnet {
namespace {

Digraph one_way_ring(std::size_t players) {
  std::vector<Arrow> arrows;
  for (PlayerIndex from = 0; from < players; ++from) arrows.push_back({from, (from + 1) % players});
  return numbered_graph(players, arrows);
}

/// A path on which each player hears the one before ten times as loudly as the one after.
Digraph lopsided_path(std::size_t players) {
  std::vector<Arrow> arrows;
  for (PlayerIndex from = 1; from < players; ++from) {
    arrows.insert(arrows.end(), {{from - 1, from, 10}, {from, from - 1, 1}});
  }
  return numbered_graph(players, arrows);
}

TEST(Xi, IsTheLeftNullVectorOfRandomDigraphs) {
  std::mt19937 random(1);
  for (const std::size_t players : {2U, 3U, 10U, 100U, 1500U}) {
    const Digraph graph = random_graph(players, random);
    const Vector xi = left_null_vector(graph);
    Vector received(players);
    for (const Arrow& arrow : graph.arrows())
      received[arrow.sender] += arrow.weight * xi[arrow.listener];
    for (PlayerIndex player = 0; player < players; ++player) {
      EXPECT_NEAR(received[player] / (graph.in_degree(player) * xi[player]), 1, 1e-8);
    }
    EXPECT_NEAR(std::accumulate(xi.begin(), xi.end(), 0.0), 1, 1e-12);
  }
}

TEST(Xi, KeepsItsDigitsOverTwoHundredOrdersOfMagnitude) {
  const Vector xi = left_null_vector(lopsided_path(200));
  for (std::size_t k = 1; k < xi.size(); ++k) EXPECT_NEAR(xi[k - 1] / xi[k], 10, 1e-9);
}

TEST(Lambda2, OfARingIsKnownInClosedForm) {
  for (const std::size_t players : {3U, 8U, 2000U}) {
    const Digraph ring = one_way_ring(players);
    const auto n = static_cast<double>(players);
    const double exact = (1 - std::cos(2 * std::numbers::pi / n)) / n;
    EXPECT_NEAR(lambda2(ring, left_null_vector(ring)) / exact, 1, 1e-6);
  }
}

TEST(Slowness, IsWarnedOfOnlyWhereItLooms) {
  const auto warnings = [](const Digraph& graph) {
    const Vector xi = left_null_vector(graph);
    return slowness_warnings(graph, xi, lambda2(graph, xi));
  };
  EXPECT_THAT(warnings(paper_graph()), testing::IsEmpty());
  EXPECT_THAT(warnings(lopsided_path(8)), testing::Contains(testing::HasSubstr("xi")));
  EXPECT_THAT(warnings(one_way_ring(500)), testing::Contains(testing::HasSubstr("flood")));
}

TEST(Structure, FindsComponentsLargestFirstAndTheDiameter) {
  const Digraph graph = numbered_graph(4, {{0, 1}, {1, 2}, {2, 3}, {3, 1}});
  EXPECT_EQ(strong_components(graph), (std::vector<std::vector<PlayerIndex>>{{1, 2, 3}, {0}}));
  EXPECT_EQ(diameter(one_way_ring(130)), 129);
  EXPECT_TRUE(is_strongly_connected(one_way_ring(50'000)));
}

TEST(Generators, GiveStronglyConnectedGraphsOfEverySize) {
  for (const char* kind : {"ring", "complete", "exponential", "grid", "random", "unbalanced"}) {
    for (std::size_t nodes = 1; nodes <= 40; ++nodes) {
      const Digraph graph = make_graph(kind, nodes, nodes);
      EXPECT_EQ(graph.size(), nodes);
      EXPECT_TRUE(is_strongly_connected(graph)) << kind << ' ' << nodes;
    }
  }
  EXPECT_FALSE(is_balanced(make_graph("unbalanced", 10)));
}

TEST(Generators, FollowTheirSeed) {
  EXPECT_EQ(make_graph("random", 20, 1).arrows(), make_graph("random", 20, 1).arrows());
  EXPECT_NE(make_graph("random", 20, 1).arrows(), make_graph("random", 20, 2).arrows());
}

}  // namespace
}  // namespace nashnet
