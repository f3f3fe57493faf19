#include "core/game/builder.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "core/game/operations.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kFewTerms = 4;

bool is_whole(double number) { return number == std::floor(number); }

std::size_t hash_of(const Program& program, const Instruction& instruction) {
  auto hash = static_cast<std::uint64_t>(instruction.op);
  const auto mix = [&](std::uint64_t word) {
    hash = std::rotl((hash ^ word) * 0x9E3779B97F4A7C15U, 29);
  };
  mix(std::bit_cast<std::uint64_t>(instruction.constant));
  for_each_operand(program, instruction, mix);
  if (instruction.op == Op::kSum) {
    for (const Term& term : terms_of(program, instruction)) {
      mix(std::bit_cast<std::uint64_t>(term.coefficient));
    }
  }
  return hash;
}

bool are_alike(const Program& program, const Instruction& one, const Instruction& other) {
  if (!has_terms(one.op) || one.op != other.op) return one == other;
  return one.constant == other.constant &&
         std::ranges::equal(terms_of(program, one), terms_of(program, other));
}

/// An instruction of `source` for a program that holds its operands at `places`, and has `terms`.
Instruction relocate(const Program& source, Instruction instruction,
                     std::span<const Operand> places, std::vector<Term>& terms) {
  const auto moved = [&](Operand old) { return is_decision(old) ? old : places[old]; };
  if (has_terms(instruction.op)) {
    const std::span<const Term> old = terms_of(source, instruction);
    instruction.a = static_cast<std::uint32_t>(terms.size());
    for (const Term& term : old) terms.push_back({moved(term.operand), term.coefficient});
  } else {
    instruction.a = moved(instruction.a);
    if (is_product(instruction.op)) instruction.b = moved(instruction.b);
  }
  return instruction;
}

}  // namespace

void Affine::add(const Affine& other, double weight) {
  constant += weight * other.constant;
  for (const Term& term : other.terms) terms.push_back({term.operand, weight * term.coefficient});
}

void Affine::normalise() {
  const auto by_operand = [](const Term& a, const Term& b) { return a.operand < b.operand; };
  if (!std::ranges::is_sorted(terms, by_operand)) std::ranges::stable_sort(terms, by_operand);
  std::size_t kept = 0;
  for (const Term term : terms) {
    if (kept > 0 && terms[kept - 1].operand == term.operand) {
      terms[kept - 1].coefficient += term.coefficient;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
  std::erase_if(terms, [](const Term& term) { return term.coefficient == 0; });
}

Affine operator+(Affine left, const Affine& right) {
  left.add(right);
  return left;
}

Affine operator*(double factor, Affine value) {
  value.constant *= factor;
  for (Term& term : value.terms) term.coefficient *= factor;
  return value;
}

Builder::Builder(Program program) : program_(std::move(program)) {
  for (Operand place = 0; place < program_.code.size(); ++place) remember(place);
}

Affine Builder::multiply(Affine left, Affine right, Op op) {
  if (!left.is_constant() && !right.is_constant()) {
    left.normalise();
    right.normalise();
  }
  if (left.is_constant()) return left.constant * std::move(right);
  if (right.is_constant()) return right.constant * std::move(left);

  auto [a, a_weight] = as_term(std::move(left));
  auto [b, b_weight] = as_term(std::move(right));
  const double weight = a_weight * b_weight;
  // As one power, x * sqrt(x) has the right derivatives at 0.
  if (const Power p = as_power(a), q = as_power(b); p.base == q.base) {
    return weight * power(Affine::of(p.base), p.exponent + q.exponent);
  }
  if (op == Op::kMultiply && b < a) std::swap(a, b);
  return weight * Affine::of(emit({op, a, b}));
}

Affine Builder::power(Affine base, double exponent) {
  base.normalise();
  if (base.is_constant()) return {unary_value(Op::kPower, base.constant, exponent)};
  if (exponent == 0) return {1};
  if (exponent == 1) return base;
  if (const auto u = exponent_in_one_plus_exp(base); u && exponent == -1) {
    return apply(Op::kSigmoid, -1 * Affine::of(*u));
  }
  Power result{store(std::move(base)), exponent};
  // An even power of a norm has no kink.
  if (const Instruction* norm = match(result.base, Op::kNorm);
      norm != nullptr && is_whole(exponent / 2)) {
    Affine squares;
    for (const Operand entry : operands_of(program_, *norm))
      squares.add(power(Affine::of(entry), 2));
    return power(std::move(squares), exponent / 2);
  }
  // (x^p)^q is x^(pq), except where a whole p may have hidden the sign of x from a root.
  if (const Power inner = as_power(result.base); !is_whole(inner.exponent) || is_whole(exponent)) {
    result = {inner.base, inner.exponent * exponent};
  }
  if (result.exponent == 1) return Affine::of(result.base);
  return Affine::of(emit({Op::kPower, result.base, 0, result.exponent}));
}

Affine Builder::apply(Op function, Affine argument) {
  argument.normalise();
  if (argument.is_constant()) return {unary_value(function, argument.constant, 0)};
  if (const auto u = exponent_in_one_plus_exp(argument); u && function == Op::kLog) {
    return Affine::of(emit({Op::kSoftplus, *u}));
  }
  const Operand operand = store(std::move(argument));
  if (const Instruction* cosh = match(operand, Op::kCosh);
      cosh != nullptr && function == Op::kLog) {
    return Affine::of(emit({Op::kLogCosh, cosh->a}));
  }
  return Affine::of(emit({function, operand}));
}

Affine Builder::maximum(std::vector<Affine> pieces) {
  double floor = -kInfinity;
  for (Affine& piece : pieces) {
    piece.normalise();
    if (piece.is_constant()) floor = std::max(floor, piece.constant);
  }
  std::erase_if(pieces, [](const Affine& piece) { return piece.is_constant(); });
  if (pieces.empty() || floor == kInfinity) return {floor};
  if (floor > -kInfinity) pieces.insert(pieces.begin(), {floor});
  if (pieces.size() == 1) return pieces[0];
  if (pieces.size() == 2) {
    Affine gap = pieces[1] + -1 * pieces[0];
    gap.normalise();
    if (std::ranges::all_of(gap.terms, [&](const Term& term) { return is_linear(term.operand); })) {
      return pieces[0] + positive_part(std::move(gap));
    }
  }
  return emit_with_terms(Op::kMaximum, std::move(pieces));
}

// Kinks at the same place become one instruction, whatever their sign and scale. So in
// buy*max(u, 0) + sell*min(u, 0) the concave one cancels against the convex one.
Affine Builder::positive_part(Affine linear) {
  if (linear.is_constant()) return {std::max(linear.constant, 0.0)};
  const double scale = linear.terms[0].coefficient;
  Affine unit = linear;
  unit.constant = unit.constant / scale + 0.0;  // Adding 0 turns -0 into 0, for the hash.
  for (Term& term : unit.terms) term.coefficient /= scale;
  Affine part = std::abs(scale) * emit_with_terms(Op::kMaximum, {Affine{}, std::move(unit)});
  return scale > 0 ? part : std::move(part) + linear;
}

Affine Builder::norm(std::vector<Affine> entries) {
  double squares = 0;
  for (Affine& entry : entries) {
    entry.normalise();
    if (entry.is_constant()) squares += entry.constant * entry.constant;
  }
  std::erase_if(entries, [](const Affine& entry) { return entry.is_constant(); });
  if (entries.empty()) return {std::sqrt(squares)};
  if (squares != 0) entries.push_back({std::sqrt(squares)});
  if (entries.size() == 1) return maximum({entries[0], -1 * entries[0]});
  return emit_with_terms(Op::kNorm, std::move(entries));
}

Affine Builder::list(std::vector<Affine> entries) {
  return emit_with_terms(Op::kList, std::move(entries));
}

Affine Builder::emit_with_terms(Op op, std::vector<Affine> arguments) {
  std::vector<Term> terms;
  terms.reserve(arguments.size());
  for (Affine& argument : arguments) terms.push_back({store(std::move(argument))});
  const auto first = static_cast<std::uint32_t>(program_.terms.size());
  program_.terms.insert(program_.terms.end(), terms.begin(), terms.end());
  return Affine::of(emit({op, first, static_cast<std::uint32_t>(terms.size())}));
}

Operand Builder::insert(const Program& other) {
  std::vector<Operand> places;
  for (const Instruction& instruction : other.code) {
    places.push_back(emit(relocate(other, instruction, places, program_.terms)));
  }
  return places.back();
}

Operand Builder::store(Affine value) {
  value.normalise();
  if (value.constant == 0 && value.terms.size() == 1 && value.terms[0].coefficient == 1) {
    return value.terms[0].operand;
  }
  const auto first = static_cast<std::uint32_t>(program_.terms.size());
  program_.terms.insert(program_.terms.end(), value.terms.begin(), value.terms.end());
  return emit({Op::kSum, first, static_cast<std::uint32_t>(value.terms.size()), value.constant});
}

Affine Builder::shorten(Affine value) {
  value.normalise();
  if (value.terms.size() <= kFewTerms) return value;
  return Affine::of(store(std::move(value)));
}

std::optional<Affine> Builder::as_linear(const Affine& value) const {
  Affine linear{value.constant};
  Vector weights(program_.code.size());
  const auto spread = [&](std::span<const Term> terms, double weight) {
    for (const auto [operand, coefficient] : terms) {
      if (is_decision(operand)) {
        linear.terms.push_back({operand, weight * coefficient});
      } else {
        weights[operand] += weight * coefficient;
      }
    }
  };
  spread(value.terms, 1);
  for (std::size_t k = weights.size(); k-- > 0;) {
    if (weights[k] == 0) continue;
    const Instruction& instruction = program_.code[k];
    if (instruction.op != Op::kSum) return std::nullopt;
    linear.constant += weights[k] * instruction.constant;
    spread(terms_of(program_, instruction), weights[k]);
  }
  linear.normalise();
  return linear;
}

bool Builder::is_polynomial(const Affine& value) const {
  return std::ranges::all_of(
      value.terms, [&](const Term& term) { return degree(term.operand) < kNotPolynomial; });
}

Program Builder::finish(Affine result) {
  const Operand last = store(std::move(result));
  if (is_decision(last)) return {.code = {{Op::kSum, 0, 1}}, .terms = {{last, 1}}};

  const std::vector<bool> needed = needed_for(program_, {&last, 1});
  std::vector<Operand> places(needed.size());
  Program kept;
  for (Operand k = 0; k <= last; ++k) {
    if (!needed[k]) continue;
    places[k] = static_cast<Operand>(kept.code.size());
    kept.code.push_back(relocate(program_, program_.code[k], places, kept.terms));
  }
  kept.terms.shrink_to_fit();
  return kept;
}

Operand Builder::emit(Instruction instruction) {
  const auto [first, last] = by_hash_.equal_range(hash_of(program_, instruction));
  for (auto candidate = first; candidate != last; ++candidate) {
    if (!are_alike(program_, program_.code[candidate->second], instruction)) continue;
    if (has_terms(instruction.op)) program_.terms.resize(instruction.a);
    return candidate->second;
  }
  const auto place = static_cast<Operand>(program_.code.size());
  program_.code.push_back(instruction);
  remember(place);
  return place;
}

void Builder::remember(Operand place) {
  degrees_.push_back(degree(program_.code[place]));
  by_hash_.emplace(hash_of(program_, program_.code[place]), place);
}

int Builder::degree(Operand operand) const { return is_decision(operand) ? 1 : degrees_[operand]; }

int Builder::degree(const Instruction& instruction) const {
  double result = kNotPolynomial;
  if (instruction.op == Op::kSum) {
    int highest = 0;
    for (const Term& term : terms_of(program_, instruction)) {
      highest = std::max(highest, degree(term.operand));
    }
    result = highest;
  } else if (is_product(instruction.op)) {
    result = degree(instruction.a) + degree(instruction.b);
  } else if (instruction.op == Op::kPower && instruction.constant > 0 &&
             is_whole(instruction.constant)) {
    result = degree(instruction.a) * instruction.constant;
  }
  return result < kNotPolynomial ? static_cast<int>(result) : kNotPolynomial;
}

Term Builder::as_term(Affine value) {
  if (value.constant == 0 && value.terms.size() == 1) return value.terms[0];
  return {store(std::move(value)), 1};
}

Builder::Power Builder::as_power(Operand operand) const {
  const Instruction* power = match(operand, Op::kPower);
  return power != nullptr ? Power{power->a, power->constant} : Power{operand, 1};
}

std::optional<Operand> Builder::exponent_in_one_plus_exp(const Affine& value) const {
  if (value.constant != 1 || value.terms.size() != 1 || value.terms[0].coefficient != 1) return {};
  const Instruction* exp = match(value.terms[0].operand, Op::kExp);
  return exp != nullptr ? std::optional(exp->a) : std::nullopt;
}

const Instruction* Builder::match(Operand operand, Op op) const {
  if (is_decision(operand) || program_.code[operand].op != op) return nullptr;
  return &program_.code[operand];
}

}  // namespace nashnet
