#include "core/game/formula/array.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace nashnet {

std::string Shape::describe() const {
  if (is_matrix()) return fmt::format("a {} x {} matrix", rows, columns);
  return rows == 1 ? "a number" : fmt::format("a vector of {} entries", rows);
}

Array::Array(Shape shape, std::vector<Affine> entries) {
  if (entries.size() == 1) {
    number_ = std::move(entries[0]);
  } else {
    shape_ = shape;
    entries_ = std::move(entries);
  }
}

bool Array::is_constant() const { return std::ranges::all_of(entries(), &Affine::is_constant); }

Array Array::row(std::size_t index) const {
  if (!shape_.is_matrix()) return Array((*this)[index]);
  const std::span<const Affine> row = entries().subspan(index * shape_.columns, shape_.columns);
  return {{row.size()}, {row.begin(), row.end()}};
}

}  // namespace nashnet
