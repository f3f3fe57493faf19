// How a table's numbers are read where 1,234 and 1.234 could each mean two things.

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

constexpr std::string_view kDecimalHint = "`decimal: point` or `decimal: comma`";

/// The decimal mark for an ambiguous `cell`; unstated if nothing decides it.
DecimalMark decimal_mark_for(const Table& table, const std::string& cell) {
  if (table.decimal != DecimalMark::kUnstated) return table.decimal;
  if (table.shows_decimal_point != table.shows_decimal_comma) {
    return table.shows_decimal_point ? DecimalMark::kPoint : DecimalMark::kComma;
  }
  if (cell.find(',') == std::string::npos) {
    return table.shows_decimal_point || !table.points_may_group_thousands ? DecimalMark::kPoint
                                                                          : DecimalMark::kUnstated;
  }
  return table.delimiter == ';' && !table.shows_decimal_point ? DecimalMark::kComma
                                                              : DecimalMark::kUnstated;
}

}  // namespace

void Table::note_decimal_mark(std::string_view cell) {
  if (cell.find_first_of(".,") == std::string_view::npos) return;
  const Numeral numeral = read_numeral(cell);
  if (numeral.with_point && !numeral.with_comma) shows_decimal_point = true;
  if (numeral.with_comma && !numeral.with_point) shows_decimal_comma = true;
}

std::optional<double> Table::number(const TableRow& row, std::size_t column) const {
  if (column >= row.cells.size()) return std::nullopt;
  const std::string& cell = row.cells[column];
  const Numeral numeral = read_numeral(cell);
  if (!numeral.is_ambiguous()) return numeral.with_point ? numeral.with_point : numeral.with_comma;
  const DecimalMark mark = decimal_mark_for(*this, cell);
  if (mark == DecimalMark::kUnstated) {
    fail_at(
        file, row.line,
        fmt::format("{} could be {} or {}; write numbers with no thousands separator, or set {}",
                    excerpt(cell), *numeral.with_point, *numeral.with_comma, kDecimalHint));
  }
  return mark == DecimalMark::kPoint ? numeral.with_point : numeral.with_comma;
}

std::optional<std::string> Table::decimal_notice() const {
  if (decimal != DecimalMark::kUnstated || shows_decimal_point) return std::nullopt;
  if (!shows_decimal_comma && (delimiter != ';' || points_may_group_thousands)) return std::nullopt;
  for (const TableRow& row : rows) {
    const auto cell = std::ranges::find_if(row.cells, has_ambiguous_point);
    if (cell == row.cells.end()) continue;
    return fmt::format("{} on line {} was read as {}; to be sure, set {}", excerpt(*cell), row.line,
                       *number(row, static_cast<std::size_t>(cell - row.cells.begin())),
                       kDecimalHint);
  }
  return std::nullopt;
}

}  // namespace nashnet
