#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "core/game/program.hpp"

namespace nashnet {

/// A value under construction: constant + sum(coefficient * operand). Adding and scaling stay in
/// this form, so they fold into one weighted sum and cost no instructions of their own.
struct Affine {
  double constant = 0;
  std::vector<Term> terms;

  static Affine of(Operand operand) { return {0, {{operand, 1}}}; }

  [[nodiscard]] bool is_constant() const { return terms.empty(); }
  void add(const Affine& other, double weight = 1);
  /// Sorts the terms by operand, merges like ones and drops those that cancel.
  void normalise();
};

Affine operator+(Affine left, const Affine& right);
Affine operator*(double factor, Affine value);

/// Writes a Program, folding constants and sharing equal instructions.
class Builder {
 public:
  Builder() = default;
  /// Goes on from a well-formed program.
  explicit Builder(Program program);

  Affine multiply(Affine left, Affine right, Op op = Op::kMultiply);
  Affine power(Affine base, double exponent);
  Affine apply(Op function, Affine argument);
  Affine maximum(std::vector<Affine> pieces);
  Affine norm(std::vector<Affine> entries);
  /// A kList, which only `finish` may take.
  Affine list(std::vector<Affine> entries);
  /// Copies a well-formed program in, and says where its result is.
  Operand insert(const Program& other);

  /// An operand that holds `value`.
  Operand store(Affine value);
  /// The same value in a few terms, so that it is cheap to use many times.
  Affine shorten(Affine value);
  /// The same value in terms of decisions alone, if it is linear in them.
  [[nodiscard]] std::optional<Affine> as_linear(const Affine& value) const;

  [[nodiscard]] bool is_linear(Operand operand) const { return degree(operand) <= 1; }
  [[nodiscard]] bool is_polynomial(const Affine& value) const;

  [[nodiscard]] const Program& program() const { return program_; }
  /// Just the instructions that `result` needs, ending in it.
  Program finish(Affine result);

 private:
  static constexpr int kNotPolynomial = 1 << 20;

  struct Power {
    Operand base = 0;
    double exponent = 1;
  };

  Operand emit(Instruction instruction);
  Affine emit_with_terms(Op op, std::vector<Affine> arguments);
  Affine positive_part(Affine linear);
  void remember(Operand place);
  [[nodiscard]] int degree(Operand operand) const;
  [[nodiscard]] int degree(const Instruction& instruction) const;

  Term as_term(Affine value);
  [[nodiscard]] Power as_power(Operand operand) const;
  /// The u of a value that is 1 + exp(u).
  [[nodiscard]] std::optional<Operand> exponent_in_one_plus_exp(const Affine& value) const;
  [[nodiscard]] const Instruction* match(Operand operand, Op op) const;

  Program program_;
  std::vector<int> degrees_;  ///< Of each instruction as a polynomial in the decisions.
  std::unordered_multimap<std::size_t, Operand> by_hash_;
};

}  // namespace nashnet
