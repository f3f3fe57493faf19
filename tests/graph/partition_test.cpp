#include "core/graph/partition.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace nashnet {
namespace {

TEST(Partition, FindsCliquesWhoseMembersAreNumberedAtRandom) {
  constexpr std::size_t kSize = 10;
  constexpr std::size_t kCliques = 3;
  std::vector<PlayerIndex> players(kSize * kCliques);
  std::iota(players.begin(), players.end(), 0);
  for (unsigned seed = 1; seed <= 20; ++seed) {
    std::vector<PlayerIndex> member = players;
    std::shuffle(member.begin(), member.end(), std::mt19937(seed));
    std::vector<Arrow> arrows;
    for (const std::size_t a : players) {
      if (a % kSize == 0) arrows.push_back({member[a], member[(a + kSize + 1) % member.size()]});
      for (const std::size_t b : players) {
        if (a != b && a / kSize == b / kSize) arrows.push_back({member[a], member[b]});
      }
    }
    const Digraph graph(std::vector<std::string>(players.size()), arrows);
    const std::vector<PlayerIndex> order = partition_order(graph, players, kCliques);
    ASSERT_TRUE(std::ranges::is_permutation(order, players));
    const auto part = [&](PlayerIndex player) {
      return static_cast<std::size_t>(std::ranges::find(order, player) - order.begin()) / kSize;
    };
    const auto crosses = [&](const Arrow& arrow) {
      return part(arrow.sender) != part(arrow.listener);
    };
    EXPECT_EQ(std::ranges::count_if(arrows, crosses), kCliques) << seed;
  }
}

}  // namespace
}  // namespace nashnet
