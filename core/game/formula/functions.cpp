#include "core/game/formula/functions.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace nashnet {
namespace {

using Argument = const Affine&;

template <Op kOp>
Affine basic(Builder& builder, Argument a, Argument /*unused*/ = {}) {
  return builder.apply(kOp, a);
}

Affine root(Builder& builder, Argument a, Argument /*unused*/ = {}) {
  return builder.power(a, 0.5);
}

Affine log_of_one_plus(Builder& builder, Argument a, Argument /*unused*/ = {}) {
  return a.is_constant() ? Affine{std::log1p(a.constant)} : builder.apply(Op::kLog, Affine{1} + a);
}

Affine exp_less_one(Builder& builder, Argument a, Argument /*unused*/) {
  return a.is_constant() ? Affine{std::expm1(a.constant)} : builder.apply(Op::kExp, a) + Affine{-1};
}

// Of a constant, these two are exact at whole powers, so that floor(log10(1000)) is 3.
Affine log_two(Builder& builder, Argument a, Argument /*unused*/) {
  if (a.is_constant()) return {std::log2(a.constant)};
  return std::numbers::log2e * builder.apply(Op::kLog, a);
}

Affine log_ten(Builder& builder, Argument a, Argument /*unused*/) {
  if (a.is_constant()) return {std::log10(a.constant)};
  return std::numbers::log10e * builder.apply(Op::kLog, a);
}

Affine tangent(Builder& builder, Argument a, Argument /*unused*/) {
  Affine sine = builder.apply(Op::kSin, a);
  return divide(builder, std::move(sine), builder.apply(Op::kCos, a));
}

Affine arc_cosine(Builder& builder, Argument a, Argument /*unused*/) {
  return Affine{std::numbers::pi / 2} + -1 * builder.apply(Op::kAsin, a);
}

Affine area_cosine(Builder& builder, Argument a, Argument /*unused*/) {
  return 2 * builder.apply(Op::kAsinh, root(builder, 0.5 * (a + Affine{-1})));
}

Affine area_tangent(Builder& builder, Argument a, Argument /*unused*/) {
  Affine rising = log_of_one_plus(builder, a);
  return 0.5 * (std::move(rising) + -1 * log_of_one_plus(builder, -1 * a));
}

Affine erf_complement(Builder& builder, Argument a, Argument /*unused*/) {
  return Affine{1} + -1 * builder.apply(Op::kErf, a);
}

Affine hypotenuse(Builder& builder, Argument a, Argument b) {
  Affine first = builder.power(a, 2);
  return root(builder, std::move(first) + builder.power(b, 2));
}

Affine absolute(Builder& builder, Argument a, Argument /*unused*/) {
  return a.is_constant() ? Affine{std::abs(a.constant)} : builder.maximum({a, -1 * a});
}

constexpr auto kFunctions = std::to_array<Function>({
    {"exp", 1, basic<Op::kExp>},
    {"expm1", 1, exp_less_one},
    {"log", 1, basic<Op::kLog>},
    {"ln", 1, basic<Op::kLog>},
    {"log1p", 1, log_of_one_plus},
    {"log2", 1, log_two},
    {"log10", 1, log_ten},
    {"sqrt", 1, root},
    {"pow", 2, raise_to},
    {"hypot", 2, hypotenuse},
    {"sin", 1, basic<Op::kSin>},
    {"cos", 1, basic<Op::kCos>},
    {"tan", 1, tangent},
    {"asin", 1, basic<Op::kAsin>},
    {"acos", 1, arc_cosine},
    {"atan", 1, basic<Op::kAtan>},
    {"sinh", 1, basic<Op::kSinh>},
    {"cosh", 1, basic<Op::kCosh>},
    {"tanh", 1, basic<Op::kTanh>},
    {"asinh", 1, basic<Op::kAsinh>},
    {"acosh", 1, area_cosine},
    {"atanh", 1, area_tangent},
    {"erf", 1, basic<Op::kErf>},
    {"erfc", 1, erf_complement},
    {"sigmoid", 1, basic<Op::kSigmoid>},
    {"softplus", 1, basic<Op::kSoftplus>},
    {"abs", 1, absolute},
    {"sign", 1, nullptr, [](double a, double) { return a == 0 ? 0 : std::copysign(1.0, a); }},
    {"floor", 1, nullptr, [](double a, double) { return std::floor(a); }},
    {"ceil", 1, nullptr, [](double a, double) { return std::ceil(a); }},
    {"round", 1, nullptr, [](double a, double) { return std::round(a); }},
    {"mod", 2, nullptr, [](double a, double b) { return a - b * std::floor(a / b); }},
});

}  // namespace

std::span<const Function> formula_functions() { return kFunctions; }

Affine raise_to(Builder& builder, const Affine& base, const Affine& exponent) {
  if (exponent.is_constant()) return builder.power(base, exponent.constant);
  return builder.apply(Op::kExp, builder.multiply(exponent, builder.apply(Op::kLog, base)));
}

Affine divide(Builder& builder, Affine dividend, const Affine& divisor) {
  if (!divisor.is_constant()) {
    return builder.multiply(std::move(dividend), builder.power(divisor, -1));
  }
  // Not a product with the reciprocal, which would leave 49/49 short of a whole index.
  dividend.constant /= divisor.constant;
  for (Term& term : dividend.terms) term.coefficient /= divisor.constant;
  return dividend;
}

}  // namespace nashnet
