#include <sstream>

#include "core/game/active_piece.hpp"
#include "core/game/formula/formula_error.hpp"
#include "core/game/formula/sums.hpp"
#include "core/game/proximal_operator.hpp"
#include "core/numerics/vectors.hpp"
#include "tests/fuzz/probes.hpp"
#include "tests/support/small_game.hpp"

namespace nashnet {
namespace {

constexpr PlayerIndex kPlayer = 2;
constexpr Block kOwn{2, 2};

void probe_step(const Program* cost, std::span<const Constraint> constraints, Block block) {
  // Larger problems only take longer.
  if (constraints.size() > 50 || (cost != nullptr && cost->code.size() > 500)) return;
  const Vector ones(block.size, 1);
  ProximalOperator step(cost, constraints, {Vector(block.size, -3), Vector(block.size, 3)}, block);
  Vector multipliers(step.multiplier_count());
  Vector point(block.size);
  if (multipliers.size() > 200) return;
  const Vector x{0.5, -1, 2, 0};
  step.apply(x, ones, ones, multipliers, point);
  if (all_finite(point)) active_piece(cost, constraints, block, x, point, multipliers);
}

void probe_cost(const Program& program) {
  const Vector x{0.5, -1, 2, 0};
  const std::unique_ptr<Cost> cost = make_cost(program, kOwn, x.size());
  Vector out(kOwn.size * x.size());
  cost->value(x);
  cost->gradient(x, std::span(out).first(kOwn.size));
  cost->hessian(x, std::span(out).first(kOwn.size * kOwn.size));
  cost->jacobian(x, out);
  if (!is_gradient(program)) probe_step(&program, {}, kOwn);
}

}  // namespace

// Lines that hold a colon are definitions. What is left is a shared constraint if it starts with &,
// a gradient if with $, one of the player's own constraints if with ?, a cost in the aggregative
// form if with %, and otherwise a cost.
void probe_formula(std::string_view bytes) {
  std::vector<DefinitionText> definitions;
  std::string formula;
  std::istringstream lines{std::string(bytes)};
  for (std::string line; std::getline(lines, line);) {
    if (const std::size_t colon = line.find(':'); colon != std::string::npos) {
      definitions.push_back({line.substr(0, colon), line.substr(colon + 1)});
    } else {
      formula += line + '\n';
    }
  }
  try {
    SmallGame game(definitions);
    if (formula.starts_with('&')) {
      probe_step(nullptr, game.constraints(formula.substr(1)), {0, game.layout.dimension()});
    } else if (formula.starts_with('?')) {
      probe_step(nullptr, game.constraints(formula.substr(1), kPlayer), kOwn);
    } else if (formula.starts_with('%')) {
      SumTable sums;
      game.scope.set_sums(&sums);
      const Program cost = game.program(formula.substr(1), kPlayer);
      make_cost(cost, {0, kOwn.size}, kOwn.size + sums.names().size());
      validate(sums.summands_of(0), 1);
    } else if (formula.starts_with('$')) {
      const Formula gradient = read_formula(formula.substr(1), Purpose::kCost, game.scope);
      probe_cost(compile_gradient(gradient, game.scope, kPlayer));
    } else {
      probe_cost(game.program(formula, kPlayer));
    }
  } catch (const FormulaError&) {
    // A refusal is a right answer.
  }
}

}  // namespace nashnet
