#include "core/game/formula/array_functions.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "core/game/formula/expansion.hpp"

namespace nashnet {
namespace {

void require_vector(Expansion& expansion, const Syntax& call, const Array& argument) {
  if (!argument.shape().is_matrix()) return;
  expansion.fail(call, fmt::format("{} takes a vector, not {}; pick a row with an index", call.name,
                                   argument.shape().describe()));
}

Array transpose(Expansion& /*expansion*/, const Syntax& /*call*/, std::span<Array> arguments) {
  Array& matrix = arguments[0];
  if (!matrix.shape().is_matrix()) return std::move(matrix);
  const auto [rows, columns] = matrix.shape();
  std::vector<Affine> entries(rows * columns);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    entries[k % columns * rows + k / columns] = std::move(matrix.entries()[k]);
  }
  return {{columns, rows}, std::move(entries)};
}

Array dot(Expansion& expansion, const Syntax& call, std::span<Array> arguments) {
  for (const Array& argument : arguments) require_vector(expansion, call, argument);
  const std::size_t size =
      expansion.common_shape(call, arguments[0].shape(), arguments[1].shape()).size();
  Affine total;
  for (std::size_t k = 0; k < size; ++k) {
    total.add(expansion.multiply(call, arguments[0][k], arguments[1][k]));
  }
  return Array(std::move(total));
}

Array sum_of_squares(Expansion& expansion, const Syntax& /*call*/, std::span<Array> arguments) {
  Affine total;
  for (Affine& entry : arguments[0].entries()) {
    total.add(expansion.builder().power(std::move(entry), 2));
  }
  return Array(std::move(total));
}

Array norm(Expansion& expansion, const Syntax& call, std::span<Array> arguments) {
  require_vector(expansion, call, arguments[0]);
  const std::span<const Affine> entries = arguments[0].entries();
  double order = 2;
  if (arguments.size() == 2) {
    order = arguments[1].is_number() && arguments[1].is_constant() ? arguments[1][0].constant : 0;
  }
  Builder& builder = expansion.builder();
  if (order == 2) return Array(builder.norm({entries.begin(), entries.end()}));
  if (order == 1) {
    Affine total;
    for (const Affine& entry : entries) total.add(builder.maximum({entry, -1 * entry}));
    return Array(std::move(total));
  }
  if (order != kInfinity) expansion.fail(call.children[1], "a norm's order is 1, 2 or inf");
  std::vector<Affine> pieces;
  for (const Affine& entry : entries) pieces.insert(pieces.end(), {entry, -1 * entry});
  return Array(builder.maximum(std::move(pieces)));
}

Array cumulative_sum(Expansion& expansion, const Syntax& call, std::span<Array> arguments) {
  require_vector(expansion, call, arguments[0]);
  const std::span<Affine> entries = arguments[0].entries();
  for (std::size_t k = 1; k < entries.size(); ++k) {
    entries[k] = expansion.builder().shorten(entries[k - 1] + entries[k]);
  }
  return std::move(arguments[0]);
}

constexpr auto kArrayFunctions = std::to_array<ArrayFunction>({
    {"transpose", 1, 1, transpose},
    {"dot", 2, 2, dot},
    {"sumsq", 1, 1, sum_of_squares},
    {"norm", 1, 2, norm},
    {"cumsum", 1, 1, cumulative_sum},
});

}  // namespace

std::span<const ArrayFunction> array_functions() { return kArrayFunctions; }

Array matrix_product(Expansion& expansion, const Syntax& place, Array left, Array right) {
  const Shape a = left.shape();
  const Shape b = right.shape();
  const std::size_t inner = a.is_matrix() ? a.columns : a.rows;
  if (inner != b.rows) {
    expansion.fail(place,
                   fmt::format("the shapes do not match: {} @ {}; {}", a.describe(), b.describe(),
                               left.is_number() || right.is_number()
                                   ? "write * to multiply by a number"
                                   : "the left needs a column for each row of the right"));
  }
  const std::size_t rows = a.is_matrix() ? a.rows : 1;
  const std::size_t columns = b.is_matrix() ? b.columns : 1;
  expansion.reserve_entries(place, rows * columns);
  expansion.spend(place, rows * columns * inner);
  for (Array* factor : {&left, &right}) expansion.shorten(*factor);

  std::vector<Affine> entries(rows * columns);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    for (std::size_t j = 0; j < inner; ++j) {
      entries[k].add(expansion.multiply(place, left[k / columns * inner + j],
                                        right[j * columns + k % columns]));
    }
    entries[k].normalise();
  }
  const bool is_matrix = a.is_matrix() && b.is_matrix();
  return {is_matrix ? Shape{rows, columns} : Shape{rows * columns}, std::move(entries)};
}

}  // namespace nashnet
