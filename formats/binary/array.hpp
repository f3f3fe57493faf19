#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/table.hpp"

namespace nashnet {

/// A matrix from a binary file, dense or sparse. A vector is one column, and a scalar is 1 by 1.
struct NumericArray {
  struct Entry {
    std::uint32_t row = 0;
    std::uint32_t column = 0;
    double value = 0;
  };

  /// Throws InputError for a shape that is empty, has over two dimensions or is too large.
  NumericArray(const std::vector<std::size_t>& shape, bool is_sparse, std::string file_name);
  /// Entries at the same place add up. Throws InputError for one outside the shape.
  void add(std::size_t row, std::size_t column, double value);

  /// Every entry by rows, zeros too. Throws InputError past the limit on cells.
  [[nodiscard]] std::vector<double> dense() const;
  /// Cells that read back as the same bits.
  [[nodiscard]] Table to_table() const;

  std::string file;
  std::size_t rows = 1;
  std::size_t columns = 1;
  std::vector<Entry> nonzeros;
};

/// Which of `names` the user means: the only one, or the `wanted` one, given by the option `key`.
/// Throws InputError, listing the names, if there is no such one.
std::size_t choose_part(const std::vector<std::string>& names, const std::string& wanted,
                        std::string_view key, const std::string& file);

/// The unsigned integer in up to eight bytes.
std::uint64_t unsigned_from(std::string_view bytes, bool is_big_endian);

}  // namespace nashnet
