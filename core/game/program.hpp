#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/game/cost.hpp"
#include "core/game/layout.hpp"

namespace nashnet {

/// The numbers travel on the wire, so they never change.
enum class Op : std::uint8_t;

struct Instruction {
  Op op{};
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  double constant = 0;
};

/// One summand of a weighted sum.
struct Term {
  std::uint32_t operand = 0;
  double coefficient = 1;
};

/// One player's cost as straight-line code whose last instruction gives the value. Parameters are
/// folded in, so it holds nothing of any other player's cost.
struct Program {
  std::vector<Instruction> code;
  std::vector<Term> terms;
};

/// Differentiates `program` exactly. Throws InputError if it is malformed.
std::unique_ptr<Cost> make_cost(const Program& program, Block own, std::size_t dimension);

}  // namespace nashnet
