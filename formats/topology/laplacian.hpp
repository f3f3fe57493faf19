#pragma once

#include <cstddef>
#include <optional>
#include <span>

namespace nashnet {

struct MatrixEntry {
  std::size_t row = 0;
  std::size_t column = 0;
  double value = 0;
  std::size_t line = 0;  ///< In its file.
};

/// Whether a matrix has the signs of D - A: negative off the diagonal, and positive on it.
bool has_laplacian_signs(std::span<const MatrixEntry> entries);
/// An entry in a row that does not add up to 0; none if every row does, or every column.
std::optional<MatrixEntry> unbalanced_entry(std::span<const MatrixEntry> entries, std::size_t size);

}  // namespace nashnet
