#include "core/game/aggregative.hpp"

#include "core/game/operations.hpp"
#include "core/numerics/vectors.hpp"

namespace nashnet {

Tape summands_tape(const Program& summands) {
  if (summands.code.empty()) return {summands, {}};
  return {summands, operands_of(summands, summands.code.back())};
}

Vector summands_at(const Game& game, PlayerIndex player, VectorView decision) {
  const AggregativeForm& form = game.aggregative.value();
  Vector terms(form.sums.size());
  summands_tape(form.players[player].summands).evaluate(decision, terms);
  return terms;
}

Game local_game(const Game& game, PlayerIndex player) {
  const AggregativeForm& form = game.aggregative.value();
  const Block own = game.layout.block(player);
  const VectorView start = own.of(game.start);
  Game local{.layout = Layout({own.size, form.sums.size()}),
             .costs = {form.players[player].cost, {}},
             .box = game.box.of(own),
             .start = {start.begin(), start.end()}};
  const Vector others = difference(form.sums_at_start, summands_at(game, player, start));
  local.start.insert(local.start.end(), others.begin(), others.end());
  local.box.lower.resize(local.start.size(), -kInfinity);
  local.box.upper.resize(local.start.size(), kInfinity);
  return local;
}

std::shared_ptr<Cost> make_local_cost(const Game& game, PlayerIndex player) {
  const AggregativeForm& form = game.aggregative.value();
  const std::size_t size = game.layout.block(player).size;
  return make_cost(form.players[player].cost.program.value(), {0, size}, size + form.sums.size());
}

}  // namespace nashnet
