#pragma once

#include <span>
#include <string_view>

#include "core/game/formula/array.hpp"
#include "core/game/formula/syntax.hpp"

namespace nashnet {

class Expansion;

/// A function of whole vectors or matrices. It reports wrong shapes at `call`.
struct ArrayFunction {
  std::string_view name;
  std::size_t least_arity = 1;
  std::size_t most_arity = 1;
  Array (*apply)(Expansion& expansion, const Syntax& call, std::span<Array> arguments) = nullptr;
};

std::span<const ArrayFunction> array_functions();

/// left @ right. A vector is a row on the left and a column on the right.
Array matrix_product(Expansion& expansion, const Syntax& place, Array left, Array right);

}  // namespace nashnet
