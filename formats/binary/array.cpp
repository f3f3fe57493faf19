#include "formats/binary/array.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"
#include "formats/text/unicode.hpp"

namespace nashnet {
namespace {

void check_cell_count(const NumericArray& array, std::size_t cells) {
  if (cells <= kMaxTableCells) return;
  fail_in(array.file, fmt::format("an array of {} by {} is past the limit of {} cells", array.rows,
                                  array.columns, kMaxTableCells));
}

}  // namespace

NumericArray::NumericArray(const std::vector<std::size_t>& shape, bool is_sparse,
                           std::string file_name)
    : file(std::move(file_name)) {
  if (shape.size() > 2) {
    fail_in(file,
            fmt::format("the array has {} dimensions; save a vector or a matrix", shape.size()));
  }
  if (!shape.empty()) rows = shape[0];
  if (shape.size() == 2) columns = shape[1];
  if (rows == 0 || columns == 0) fail_in(file, "the array is empty");
  check_cell_count(*this, std::max(rows, columns));
  if (!is_sparse) check_cell_count(*this, rows * columns);
}

void NumericArray::add(std::size_t row, std::size_t column, double value) {
  if (row >= rows || column >= columns) {
    fail_in(file, "an entry lies outside the matrix; save the file again");
  }
  if (value == 0) return;
  check_cell_count(*this, nonzeros.size() + 1);
  nonzeros.push_back({static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(column), value});
}

std::vector<double> NumericArray::dense() const {
  check_cell_count(*this, rows * columns);
  std::vector<double> values(rows * columns);
  for (const auto& [row, column, value] : nonzeros) values[row * columns + column] += value;
  return values;
}

Table NumericArray::to_table() const {
  const std::vector<double> values = dense();
  Table table{.file = file, .decimal = DecimalMark::kPoint};
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (k % columns == 0) table.rows.push_back({.line = k / columns + 1});
    table.rows.back().cells.push_back(fmt::format("{}", values[k]));
  }
  return table;
}

std::size_t choose_part(const std::vector<std::string>& names, const std::string& wanted,
                        std::string_view key, const std::string& file) {
  if (names.empty()) fail_in(file, fmt::format("no {} in the file holds data to read", key));
  if (wanted.empty() && names.size() == 1) return 0;
  const auto found = std::ranges::find(names, to_nfc(wanted), to_nfc);
  if (!wanted.empty() && found != names.end())
    return static_cast<std::size_t>(found - names.begin());

  constexpr std::size_t kShown = 20;
  std::vector<std::string> shown;
  for (std::size_t k = 0; k < std::min(names.size(), kShown); ++k)
    shown.push_back(excerpt(names[k]));
  if (names.size() > kShown) shown.emplace_back("...");
  fail_in(file, fmt::format("{0}; choose one of {1} with `{2}: NAME` (--{2})",
                            wanted.empty()
                                ? fmt::format("the file has several {}s", key)
                                : fmt::format("there is no {} {} to read", key, excerpt(wanted)),
                            fmt::join(shown, ", "), key));
}

std::uint64_t unsigned_from(std::string_view bytes, bool is_big_endian) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    value =
        value << 8U | static_cast<unsigned char>(bytes[is_big_endian ? k : bytes.size() - 1 - k]);
  }
  return value;
}

}  // namespace nashnet
