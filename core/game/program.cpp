#include "core/game/program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/game/builder.hpp"
#include "core/game/derivative.hpp"
#include "core/game/formula_cost.hpp"
#include "core/game/operations.hpp"
#include "core/game/piecewise_cost.hpp"
#include "core/game/tape.hpp"

namespace nashnet {
namespace {

void require(bool holds, std::string_view flaw) {
  if (!holds) throw InputError(fmt::format("the compiled cost is malformed: {}", flaw));
}

}  // namespace

bool has_kinks(const Program& program) {
  return std::ranges::any_of(program.code, is_kink, &Instruction::op);
}

void validate(const Program& program, std::size_t dimension) {
  require(!program.code.empty(), "it is empty");
  std::size_t terms_read = 0;
  for (std::size_t place = 0; place < program.code.size(); ++place) {
    const Instruction& instruction = program.code[place];
    require(instruction.op <= kLastOp, "it has an unknown operation");
    require(std::isfinite(instruction.constant), "a constant is not finite");
    require(instruction.op != Op::kList || place + 1 == program.code.size(), "a list is not last");
    require(!is_kink(instruction.op) || instruction.b > 0, "a kink has no arguments");
    if (has_terms(instruction.op)) {
      terms_read += instruction.b;
      require(std::size_t{instruction.a} + instruction.b <= program.terms.size() &&
                  terms_read <= program.terms.size(),
              "its sums have more terms than there are");
    }
    for_each_operand(program, instruction, [&](Operand operand) {
      require(is_decision(operand) ? coordinate_of(operand) < dimension : operand < place,
              "an operand is neither a coordinate nor an earlier result");
    });
  }
  for (const Term& term : program.terms) {
    require(std::isfinite(term.coefficient), "a coefficient is not finite");
  }
}

namespace {

class CompiledCost final : public FormulaCost {
 public:
  CompiledCost(const Program& program, const Builder& builder, Operand value,
               std::span<const Operand> gradient, Block own, std::size_t dimension)
      : FormulaCost(program, own),
        value_(builder.program(), {&value, 1}),
        gradient_(builder.program(), gradient),

        own_(own),
        all_{0, dimension},
        is_quadratic_(std::ranges::all_of(
            gradient, [&](Operand entry) { return builder.is_linear(entry); })) {}

  double value(VectorView x) override {
    double result = 0;
    value_.evaluate(x, {&result, 1});
    return result;
  }
  void gradient(VectorView x, std::span<double> own) override { gradient_.evaluate(x, own); }
  void hessian(VectorView x, std::span<double> own_by_own) override {
    gradient_.differentiate(x, own_, own_by_own);
    make_symmetric(own_by_own);
  }
  void jacobian(VectorView x, std::span<double> own_by_all) override {
    gradient_.differentiate(x, all_, own_by_all);
  }
  [[nodiscard]] bool is_quadratic() const override { return is_quadratic_; }
  std::vector<Rounding> rounding(VectorView x) override { return gradient_.rounding(x, own_); }

 private:
  Tape value_;
  Tape gradient_;

  Block own_;
  Block all_;
  bool is_quadratic_;
};

}  // namespace

std::unique_ptr<Cost> make_cost(const Program& program, Block own, std::size_t dimension) {
  validate(program, dimension);
  require(own.size <= dimension && own.offset <= dimension - own.size,
          "the player's coordinates lie outside the joint decision");
  require(!is_gradient(program) || program.code.back().b == own.size,
          "its gradient has the wrong length");
  if (has_kinks(program)) return make_piecewise_cost(program, own, dimension);
  Builder builder(program);
  if (is_gradient(program)) {
    const Operand unknown = builder.store({kNotANumber});
    return std::make_unique<CompiledCost>(
        program, builder, unknown, operands_of(program, program.code.back()), own, dimension);
  }
  const std::vector<Operand> gradient = append_gradient(builder, own);
  const auto value = static_cast<Operand>(program.code.size() - 1);
  return std::make_unique<CompiledCost>(program, builder, value, gradient, own, dimension);
}

}  // namespace nashnet
