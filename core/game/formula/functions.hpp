#pragma once

#include <span>
#include <string_view>

#include "core/game/builder.hpp"

namespace nashnet {

/// A function that formulas can call. One of a single argument ignores `b`.
struct Function {
  std::string_view name;
  std::size_t arity = 1;
  Affine (*continuous)(Builder& builder, const Affine& a, const Affine& b) = nullptr;
  /// In place of `continuous` for a function with a jump, which takes only constants.
  double (*discontinuous)(double a, double b) = nullptr;
};

std::span<const Function> formula_functions();

/// base ^ exponent, where either may depend on the decisions.
Affine raise_to(Builder& builder, const Affine& base, const Affine& exponent);
Affine divide(Builder& builder, Affine dividend, const Affine& divisor);

}  // namespace nashnet
