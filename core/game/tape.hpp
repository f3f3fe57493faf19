#pragma once

#include <span>
#include <vector>

#include "core/game/cost.hpp"
#include "core/game/program.hpp"

namespace nashnet {

/// The part of a Program that some results need, laid out to run fast and with no allocation.
/// Every value has a slot: first the coordinates that are read one by one, then the steps.
class Tape {
 public:
  Tape(const Program& program, std::span<const Operand> results);

  /// Only this member takes a program with kinks.
  void evaluate(VectorView x, std::span<double> results);
  /// The derivative of each result in the coordinates `columns`, row by row.
  void differentiate(VectorView x, Block columns, std::span<double> rows);
  /// A running error bound on each result, which also counts the rounding of the constants.
  std::vector<Rounding> rounding(VectorView x, Block own);

 private:
  /// Neighbouring coordinates in a sum, which are read as one dot product.
  struct Stretch {
    Block coordinates;
    std::size_t first_weight = 0;
  };

  /// An instruction whose operands are slots. A sum also has stretches.
  struct Step : Instruction {
    std::uint32_t first_stretch = 0;
    std::uint32_t stretch_count = 0;
  };

  void add_step(const Program& program, const Instruction& instruction);
  void add_sum(std::span<const Term> terms, Step& step);
  void assign_slots(const std::vector<bool>& needed);

  void run(VectorView x);
  [[nodiscard]] double sum(const Step& step, VectorView x) const;
  [[nodiscard]] double kink(const Step& step) const;
  void pass_back(const Step& step, double adjoint, Block columns, std::span<double> row);

  [[nodiscard]] std::span<const Term> terms_of(const Step& step) const {
    return std::span(terms_).subspan(step.a, step.b);
  }
  [[nodiscard]] std::span<const Stretch> stretches_of(const Step& step) const {
    return std::span(stretches_).subspan(step.first_stretch, step.stretch_count);
  }

  std::vector<std::uint32_t> loads_;  ///< The coordinate in each of the first slots.
  std::vector<Step> steps_;
  std::vector<Term> terms_;
  std::vector<Stretch> stretches_;
  Vector weights_;
  std::vector<std::uint32_t> results_;
  Vector values_;
  Vector adjoints_;
};

}  // namespace nashnet
