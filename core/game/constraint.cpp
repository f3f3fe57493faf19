#include "core/game/constraint.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/game/builder.hpp"
#include "core/game/evaluator.hpp"
#include "core/game/operations.hpp"

namespace nashnet {

bool are_linear(std::span<const Constraint> constraints) {
  return std::ranges::all_of(constraints, &Constraint::is_linear);
}

std::size_t count_kinks(std::span<const Constraint> constraints) {
  Builder builder;
  for (const Constraint& constraint : constraints) {
    if (has_kinks(constraint.nonlinear)) builder.insert(constraint.nonlinear);
  }
  return static_cast<std::size_t>(
      std::ranges::count_if(builder.program().code, is_kink, &Instruction::op));
}

bool reads_others(const Constraint& constraint, Block block) {
  bool found = false;
  const auto note = [&](std::size_t k) { found |= !block.contains(k); };
  for (const Term& term : constraint.terms) note(term.operand);
  for (const Instruction& instruction : constraint.nonlinear.code) {
    for_each_operand(constraint.nonlinear, instruction, [&](Operand operand) {
      if (is_decision(operand)) note(coordinate_of(operand));
    });
  }
  return found;
}

bool is_defined_at(const Constraint& constraint, VectorView x, Block block) {
  if (constraint.is_linear()) return true;
  Evaluator evaluator(std::array{&constraint.nonlinear}, block, Evaluator::Kinks::kChained);
  evaluator.evaluate(x);
  evaluator.differentiate();
  const double value = evaluator.value(evaluator.result(0));
  const auto is_finite = [](const Term& entry) { return std::isfinite(entry.coefficient); };
  return std::isfinite(value) &&
         (value < constraint.bound ||
          std::ranges::all_of(evaluator.gradient(evaluator.result(0)), is_finite));
}

Vector shadow_prices(std::span<const Constraint> constraints, VectorView multipliers,
                     std::size_t dimension) {
  Vector prices(dimension);
  for (std::size_t row = 0; row < multipliers.size(); ++row) {
    for (const auto& [k, coefficient] : constraints[row].terms) {
      if (constraints[row].binds(k)) prices[k] += multipliers[row] * coefficient;
    }
  }
  return prices;
}

}  // namespace nashnet
