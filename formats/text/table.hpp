#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/data_options.hpp"

namespace nashnet {

inline constexpr std::size_t kMaxTableCells = 5'000'000;

struct TableRow {
  std::size_t line = 0;            ///< Where it starts in the file, from 1.
  std::vector<std::string> cells;  ///< Unquoted and trimmed. Rows may differ in length.
  bool starts_with_quote = false;
};

/// Rows of cells separated by commas, semicolons, tabs, bars or spaces.
struct Table {
  std::string file;
  char delimiter = ',';            ///< ' ' stands for any run of spaces and tabs.
  std::vector<TableRow> rows;      ///< A header, if there is one, then the data. None is blank.
  std::vector<TableRow> titles;    ///< Rows of a single cell that stood above a wider table.
  std::vector<TableRow> comments;  ///< Lines that start with #, % or //: one cell, what follows.
  DecimalMark decimal = DecimalMark::kUnstated;  ///< As the user stated it.
  bool shows_decimal_point = false;              ///< Some cell is a number only that way, like 0.5.
  bool shows_decimal_comma = false;
  bool points_may_group_thousands = false;  ///< A column has both 1.200 and 950.

  /// Counts `cell` as evidence for one decimal mark or the other.
  void note_decimal_mark(std::string_view cell);
  /// What was assumed about numbers like 1.200, if there was room for doubt.
  [[nodiscard]] std::optional<std::string> decimal_notice() const;

  /// The number in a cell; nothing if the cell is absent, empty or text. Throws InputError if it
  /// could be two numbers, like 1,234, and the rest of the table does not say which.
  [[nodiscard]] std::optional<double> number(const TableRow& row, std::size_t column) const;
};

/// `text` is from read_text; `file` names it in messages. Finds the delimiter (or obeys Excel's
/// `sep=` line) and drops blank rows and the empty columns on either side. Throws InputError.
Table read_table(std::string_view text, const std::string& file, DecimalMark decimal,
                 std::optional<char> delimiter = std::nullopt);
/// For rows that come from elsewhere, none blank: separates the titles and drops empty margins.
void trim_table(Table& table);

/// Makes `column` the first, in every row that has it.
void move_column_first(Table& table, std::size_t column);

/// What follows the #, % or // if `line` is a comment.
std::optional<std::string_view> comment_in(std::string_view line);
/// The starts of the first lines that are neither blank nor comments, to tell a layout from.
std::vector<std::string_view> sample_lines(std::string_view text);

/// The cells of one line.
std::vector<std::string> split_cells(std::string_view line, char delimiter);
/// The words of one line. Double quotes keep a word with spaces together.
std::vector<std::string> split_words(std::string_view line);

}  // namespace nashnet
