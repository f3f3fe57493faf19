#pragma once

#include <cstddef>
#include <span>

namespace nashnet {

struct MatrixEntry {
  std::size_t row = 0;
  std::size_t column = 0;
  double value = 0;
  std::size_t line = 0;  ///< In its file.
};

/// Whether a matrix is D - A: negative off the diagonal, with rows or columns that add up to 0.
bool is_laplacian(std::span<const MatrixEntry> entries, std::size_t size);

}  // namespace nashnet
