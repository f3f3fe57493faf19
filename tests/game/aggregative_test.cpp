#include <gmock/gmock.h>

#include <numeric>

#include "core/game/operations.hpp"
#include "core/game/tape.hpp"
#include "formats/scenario/game_reader.hpp"
#include "tests/support/refuses.hpp"

namespace nashnet {
namespace {

Game read_on_ring(const std::string& text, std::size_t players,
                  Aggregate aggregate = Aggregate::kAlways) {
  std::vector<std::string> names;
  std::vector<Arrow> arrows;
  for (PlayerIndex player = 0; player < players; ++player) {
    names.push_back(std::to_string(player + 1));
    arrows.push_back({player, (player + 1) % players, 1});
  }
  Node document = parse_document({.name = "game.yaml", .text = text});
  Inputs inputs;
  return read_game(Field(document), Digraph(names, arrows), inputs, aggregate);
}

/// What the programs of `player` read, when the joint decision is `x`.
Vector local_view(const Game& game, VectorView x, PlayerIndex player) {
  Vector others(game.aggregative->sums.size());
  Vector each(others.size());
  for (PlayerIndex other = 0; other < game.layout.players(); ++other) {
    const Program& summands = game.aggregative->players[other].summands;
    Tape(summands, operands_of(summands, summands.code.back()))
        .evaluate(game.layout.block(other).of(x), each);
    for (std::size_t k = 0; other != player && k < each.size(); ++k) others[k] += each[k];
  }
  const VectorView own = game.layout.block(player).of(x);
  others.insert(others.begin(), own.begin(), own.end());
  return others;
}

TEST(AggregativeForm, HasTheValuesAndGradientsOfTheGameWrittenOut) {
  const Game game = read_on_ring(R"(
parameters: {c: 1 + i}
size: 2
start: 1
define:
  load[t]: sum(c[j]*x[j][t] for j in players)
  square: sumsq(x[i])
cost: >
  sum(x[i][t]*load[t]^2 for t in 1..2) + dot(x[i], mean(x[j] for j in others)) + mean(x)^3
  + log(sum(square for i in players))/sum(c[j] for j in others) + sum(c)*sum(x)*x[i][1]
players:
  2: {cost: 'x[i][1]*sum(c[k]*x[k][1] for k in others) + sum(x[j][2]^3 for j in players if j > 1)'})",
                                 4);
  EXPECT_EQ(game.aggregative->sums.size(), 8);
  Vector x(8);
  std::iota(x.begin(), x.end(), 0.5);
  for (PlayerIndex player = 0; player < 4; ++player) {
    const Vector view = local_view(game, x, player);
    const auto whole = make_cost(*game.costs[player].program, game.layout.block(player), x.size());
    const auto local =
        make_cost(*game.aggregative->players[player].cost.program, {0, 2}, view.size());
    EXPECT_NEAR(local->value(view), whole->value(x), 1e-8);
    Vector expected(2);
    Vector gradient(2);
    whole->gradient(x, expected);
    local->gradient(view, gradient);
    EXPECT_THAT(gradient, testing::Pointwise(testing::DoubleNear(1e-8), expected));
  }
}

TEST(AggregativeForm, TakesRoomInProportionToThePlayers) {
  const Game game = read_on_ring(
      "{parameters: {best: 10 + i/N}, cost: 'x[i]*(sum(x) - sum(best) - best[i])', constraints: "
      "['x[i]^2 <= 400']}",
      20'000, Aggregate::kIfLarge);
  EXPECT_FALSE(game.is_written_out);
  EXPECT_THAT(game.aggregative->sums, testing::ElementsAre("sum(x)"));
  const PlayerCost& last = game.aggregative->players.back().cost;
  EXPECT_LT(last.program->code.size() + last.program->terms.size(), 10);
  EXPECT_EQ(last.constraints.size(), 1);
}

TEST(AggregativeForm, PointsAtTheTermThatIsNoSum) {
  for (const std::string cost :
       {"x[i]*x[1]", "x[i]*sum(i*x[j] for j in players)", "x[i]*max(x)",
        "x[i]*sum(x[j] for j in neighbours)", "sum((x[j] - mean(x))^2 for j in players)"}) {
    EXPECT_TRUE(refuses([&] { read_on_ring("cost: " + cost, 4); }, "not aggregative")) << cost;
  }
}

}  // namespace
}  // namespace nashnet
