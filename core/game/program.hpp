#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/game/layout.hpp"
#include "core/numerics/sparse.hpp"

namespace nashnet {

class Cost;

/// What an instruction reads: the result of an earlier one, by its place in the code, or with
/// kDecisionBit set a coordinate of the joint decision.
using Operand = std::uint32_t;
inline constexpr Operand kDecisionBit = Operand{1} << 31U;

constexpr Operand decision(std::size_t coordinate) {
  return static_cast<Operand>(coordinate) | kDecisionBit;
}
constexpr bool is_decision(Operand operand) { return (operand & kDecisionBit) != 0; }
constexpr std::uint32_t coordinate_of(Operand operand) { return operand & ~kDecisionBit; }

/// The numbers travel on the wire, so they never change. a and b are operands, except in kSum
/// and in the last three, which read the b terms that start at terms[a], each with coefficient 1.
enum class Op : std::uint8_t {
  kSum = 0,        ///< constant + the b terms that start at terms[a]
  kMultiply = 1,   ///< a * b
  kVanishing = 2,  ///< a * b, but 0 where a is 0 and b is infinite
  kPower = 3,      ///< a ^ constant
  kExp = 4,        ///< exp(a)
  kLog = 5,        ///< log(a)
  kLogSlope = 6,   ///< 1 / a, but undefined for a < 0, as log(a) is
  kSin = 7,        ///< sin(a)
  kCos = 8,        ///< cos(a)
  kAsin = 9,       ///< asin(a)
  kAtan = 10,      ///< atan(a)
  kSinh = 11,      ///< sinh(a)
  kCosh = 12,      ///< cosh(a)
  kTanh = 13,      ///< tanh(a)
  kAsinh = 14,     ///< asinh(a)
  kErf = 15,       ///< erf(a)
  kLogCosh = 16,   ///< log(cosh(a)), with no overflow
  kSoftplus = 17,  ///< log(1 + exp(a)), with no overflow
  kSigmoid = 18,   ///< 1 / (1 + exp(-a))
  kMaximum = 19,   ///< the largest of the terms
  kNorm = 20,      ///< the Euclidean norm of the terms
  kList = 21,      ///< only at the end, in place of a value: the terms are the cost's gradient
};
inline constexpr Op kLastOp = Op::kList;

struct Instruction {
  Op op{};
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  double constant = 0;

  bool operator==(const Instruction&) const = default;
};

/// One player's cost as straight-line code whose last instruction gives the value. Parameters are
/// folded in, so it holds nothing of any other player's cost.
///
/// To run it, go through `code` in order and append each result to a list; an operand reads that
/// list or the joint decision. For the gradient, go back through `code` with the chain rule.
/// kVanishing and kLogSlope arise only in derivatives, so no compiled formula holds them.
struct Program {
  std::vector<Instruction> code;
  std::vector<Term> terms;

  bool operator==(const Program&) const = default;
};

/// Whether the program gives a gradient and no value.
inline bool is_gradient(const Program& program) {
  return !program.code.empty() && program.code.back().op == Op::kList;
}
/// Whether the program takes a maximum or a norm of decisions.
bool has_kinks(const Program& program);

/// Throws InputError unless `program` is safe to run on a joint decision of `dimension` entries.
void validate(const Program& program, std::size_t dimension);

/// Differentiates `program` exactly. Throws InputError if it is malformed.
std::unique_ptr<Cost> make_cost(const Program& program, Block own, std::size_t dimension);

}  // namespace nashnet
