#include "core/game/derivative.hpp"

#include <numbers>
#include <stdexcept>
#include <utility>

#include "core/game/operations.hpp"

namespace nashnet {
namespace {

/// The derivative of an instruction that has one operand, in that operand.
Affine slope_of(Builder& builder, const Instruction& instruction) {
  const Affine a = Affine::of(instruction.a);
  const auto of_a = [&](Op op) { return builder.apply(op, a); };
  const auto one_plus_square = [&](double sign) { return Affine{1} + sign * builder.power(a, 2); };
  switch (instruction.op) {
    case Op::kPower:
      return instruction.constant * builder.power(a, instruction.constant - 1);
    case Op::kExp:
      return of_a(Op::kExp);
    case Op::kLog:
      return of_a(Op::kLogSlope);
    case Op::kLogSlope:
      return -1 * builder.power(of_a(Op::kLogSlope), 2);
    case Op::kSin:
      return of_a(Op::kCos);
    case Op::kCos:
      return -1 * of_a(Op::kSin);
    case Op::kAsin:
      return builder.power(one_plus_square(-1), -0.5);
    case Op::kAtan:
      return builder.power(one_plus_square(1), -1);
    case Op::kSinh:
      return of_a(Op::kCosh);
    case Op::kCosh:
      return of_a(Op::kSinh);
    case Op::kTanh:
      return builder.power(of_a(Op::kCosh), -2);
    case Op::kAsinh:
      return builder.power(one_plus_square(1), -0.5);
    case Op::kErf:
      return 2 * std::numbers::inv_sqrtpi * builder.apply(Op::kExp, -1 * builder.power(a, 2));
    case Op::kLogCosh:
      return of_a(Op::kTanh);
    case Op::kSoftplus:
      return of_a(Op::kSigmoid);
    case Op::kSigmoid: {
      Affine rising = of_a(Op::kSigmoid);
      return builder.multiply(std::move(rising), builder.apply(Op::kSigmoid, -1 * a));
    }
    case Op::kSum:
    case Op::kMultiply:
    case Op::kVanishing:
    case Op::kMaximum:
    case Op::kNorm:
    case Op::kList:
      break;
  }
  throw std::logic_error("not an operation on one operand");
}

/// Carries adjoints, the derivatives of the result in each instruction, back to the decisions.
class ReverseSweep {
 public:
  ReverseSweep(Builder& builder, Block own)
      : builder_(builder),
        own_(own),
        adjoints_(builder.program().code.size()),
        gradient_(own.size) {
    for (const Instruction& instruction : builder.program().code) {
      bool found = false;
      for_each_operand(builder.program(), instruction, [&](Operand o) { found |= reads_own(o); });
      reads_own_.push_back(found);
    }
  }

  std::vector<Operand> run() {
    adjoints_.back() = {1};
    for (std::size_t k = adjoints_.size(); k-- > 0;) {
      if (!reads_own_[k]) continue;
      pass_back(builder_.program().code[k], builder_.shorten(std::move(adjoints_[k])));
    }
    std::vector<Operand> places;
    places.reserve(gradient_.size());
    for (Affine& entry : gradient_) places.push_back(builder_.store(std::move(entry)));
    return places;
  }

 private:
  [[nodiscard]] bool reads_own(Operand operand) const {
    if (!is_decision(operand)) return reads_own_[operand];
    return coordinate_of(operand) >= own_.offset && coordinate_of(operand) < own_.end();
  }

  Affine& adjoint_of(Operand operand) {
    return is_decision(operand) ? gradient_[coordinate_of(operand) - own_.offset]
                                : adjoints_[operand];
  }

  /// Takes a copy of the instruction, since the program grows meanwhile.
  void pass_back(const Instruction instruction, const Affine& adjoint) {
    if (instruction.op == Op::kSum) {
      for (const Term& term : terms_of(builder_.program(), instruction)) {
        if (reads_own(term.operand)) adjoint_of(term.operand).add(adjoint, term.coefficient);
      }
    } else if (is_product(instruction.op)) {
      pass_to_factor(instruction.a, instruction.b, adjoint);
      pass_to_factor(instruction.b, instruction.a, adjoint);
    } else {
      adjoint_of(instruction.a)
          .add(builder_.multiply(adjoint, slope_of(builder_, instruction),
                                 chain_product(instruction, adjoint)));
    }
  }

  void pass_to_factor(Operand factor, Operand other, const Affine& adjoint) {
    if (reads_own(factor)) adjoint_of(factor).add(builder_.multiply(adjoint, Affine::of(other)));
  }

  /// A polynomial falls to 0 faster than the slope of a root grows, as in x * sqrt(x + y) at the
  /// origin. Any other 0 * infinity stays undefined, which is better than wrong.
  [[nodiscard]] Op chain_product(const Instruction& instruction, const Affine& adjoint) const {
    const bool is_root =
        instruction.op == Op::kPower && instruction.constant > 0 && instruction.constant < 1;
    return is_root && builder_.is_polynomial(adjoint) ? Op::kVanishing : Op::kMultiply;
  }

  Builder& builder_;
  Block own_;
  std::vector<bool> reads_own_;
  std::vector<Affine> adjoints_;
  std::vector<Affine> gradient_;
};

}  // namespace

std::vector<Operand> append_gradient(Builder& builder, Block own) {
  return ReverseSweep(builder, own).run();
}

}  // namespace nashnet
