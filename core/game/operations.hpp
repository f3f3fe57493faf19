#pragma once

#include <span>

#include "core/game/program.hpp"

namespace nashnet {

constexpr bool is_product(Op op) { return op == Op::kMultiply || op == Op::kVanishing; }
constexpr bool is_kink(Op op) { return op == Op::kMaximum || op == Op::kNorm; }
constexpr bool has_terms(Op op) { return op == Op::kSum || op == Op::kList || is_kink(op); }

/// The result of an operation that has one operand. Only kPower reads `constant`.
double unary_value(Op op, double a, double constant);
/// The derivative of `unary_value` in `a`.
double unary_slope(Op op, double a, double constant);
/// The derivative of `unary_slope` in `a`.
double unary_curvature(Op op, double a, double constant);

inline std::span<const Term> terms_of(const Program& program, const Instruction& sum) {
  return std::span(program.terms).subspan(sum.a, sum.b);
}

template <typename Visitor>
void for_each_operand(const Program& program, const Instruction& instruction, Visitor visit) {
  if (has_terms(instruction.op)) {
    for (const Term& term : terms_of(program, instruction)) visit(term.operand);
    return;
  }
  visit(instruction.a);
  if (is_product(instruction.op)) visit(instruction.b);
}

std::vector<Operand> operands_of(const Program& program, const Instruction& instruction);

/// For each instruction, whether any of `results` depends on it.
std::vector<bool> needed_for(const Program& program, std::span<const Operand> results);

}  // namespace nashnet
