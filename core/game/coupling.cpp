#include "core/game/coupling.hpp"

#include <algorithm>

#include "core/game/operations.hpp"

namespace nashnet {
namespace {

bool has_coupled_kink(const Program& cost, Block own) {
  struct Reads {
    bool own = false;
    bool others = false;
    bool coupled_kink = false;
  };
  std::vector<Reads> known;
  for (const Instruction& instruction : cost.code) {
    Reads reads;
    for_each_operand(cost, instruction, [&](Operand operand) {
      const bool is_own = own.contains(coordinate_of(operand));
      const Reads part = is_decision(operand) ? Reads{is_own, !is_own} : known[operand];
      reads = {reads.own || part.own, reads.others || part.others,
               reads.coupled_kink || part.coupled_kink};
    });
    if (is_kink(instruction.op)) reads.coupled_kink = reads.own && reads.others;
    if (instruction.op == Op::kPower && instruction.constant > 1) reads.coupled_kink = false;
    known.push_back(reads);
  }
  return known.back().coupled_kink;
}

}  // namespace

bool has_coupled_constraints(const Game& game) {
  for (PlayerIndex player = 0; player < game.costs.size(); ++player) {
    const Block own = game.layout.block(player);
    const auto is_coupled = [&](const Constraint& row) { return reads_others(row, own); };
    if (std::ranges::any_of(game.costs[player].constraints, is_coupled)) return true;
  }
  return false;
}

bool has_coupled_kinks(const Game& game) {
  for (PlayerIndex player = 0; player < game.costs.size(); ++player) {
    const std::optional<Program>& cost = game.costs[player].program;
    if (cost && has_kinks(*cost) && !is_gradient(*cost) &&
        has_coupled_kink(*cost, game.layout.block(player))) {
      return true;
    }
  }
  return false;
}

}  // namespace nashnet
