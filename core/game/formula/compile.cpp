#include "core/game/formula/compile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/formula/expansion.hpp"
#include "core/game/limits.hpp"

namespace nashnet {
namespace {

constexpr std::string_view kNotFinite =
    "a number in this is infinite or too large to compute with; check the parameters";

bool are_finite(const std::vector<Term>& terms) {
  return std::ranges::all_of(terms, [](const Term& t) { return std::isfinite(t.coefficient); });
}

SharedConstraint constraint_from(const Syntax& comparison, Expansion& expansion) {
  const double sign = comparison.name == ">=" ? -1 : 1;
  Affine excess = sign * expansion.expand(comparison.children[0]);
  excess.add(expansion.expand(comparison.children[1]), -sign);
  expansion.spend(comparison, expansion.builder().program().terms.size());
  std::optional<Affine> linear = expansion.builder().as_linear(excess);
  if (!linear) {
    expansion.fail(comparison,
                   "this constraint is nonlinear; a shared constraint must be linear, so it can "
                   "only add decisions and multiply them by numbers");
  }
  if (!std::isfinite(linear->constant) || !are_finite(linear->terms)) {
    expansion.fail(comparison, kNotFinite);
  }
  if (linear->is_constant()) expansion.fail(comparison, "no decision is left in this constraint");
  for (Term& term : linear->terms) term.operand = coordinate_of(term.operand);
  return {.terms = std::move(linear->terms),
          .bound = 0 - linear->constant,
          .is_equality = comparison.name == "=="};
}

}  // namespace

Value evaluate(const Formula& formula, Scope& scope, std::optional<PlayerIndex> player,
               std::size_t coordinate) {
  Expansion expansion(formula, scope, player, coordinate);
  if (formula.root.kind != Syntax::Kind::kParameter) {
    return {expansion.expand(formula.root).constant};
  }
  const Value& value = expansion.select(formula.root);
  expansion.spend(formula.root, value.count_numbers());
  return value;
}

Program compile_cost(const Formula& formula, Scope& scope, PlayerIndex player, bool is_payoff) {
  Expansion expansion(formula, scope, player);
  Program program =
      expansion.builder().finish((is_payoff ? -1 : 1) * expansion.expand(formula.root));
  expansion.spend(formula.root, 0);
  const auto is_finite = [](const Instruction& step) { return std::isfinite(step.constant); };
  if (!are_finite(program.terms) || !std::ranges::all_of(program.code, is_finite)) {
    expansion.fail(formula.root, kNotFinite);
  }
  return program;
}

std::vector<SharedConstraint> compile_constraints(const Formula& formula, Scope& scope) {
  Expansion expansion(formula, scope, std::nullopt);
  const std::span<const Syntax> clauses = std::span(formula.root.children).subspan(1);
  std::string text = formula.text.substr(0, formula.root.at);
  std::ranges::replace(text, '\n', ' ');
  text.erase(text.find_last_not_of(' ') + 1);

  std::vector<SharedConstraint> constraints;
  expansion.for_each_turn(clauses, [&] {
    if (constraints.size() == kMaxSharedConstraints) {
      expansion.fail(formula.root, fmt::format("this makes more than the limit of {} constraints",
                                               kMaxSharedConstraints));
    }
    SharedConstraint constraint = constraint_from(formula.root.children[0], expansion);
    constraint.text = text;
    for (const Syntax& clause : clauses) {
      if (clause.kind != Syntax::Kind::kLoop) continue;
      constraint.text += fmt::format(", {} = {}", clause.name, expansion.variable(clause.slot));
    }
    constraints.push_back(std::move(constraint));
  });
  return constraints;
}

}  // namespace nashnet
