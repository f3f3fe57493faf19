#include "formats/text/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <set>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table_layout.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kSampleLines = 200;
constexpr std::size_t kSampleLineBytes = 4096;

/// Reads one row from the front of a text.
class RowScanner {
 public:
  RowScanner(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  std::vector<std::string> scan() {
    std::vector<std::string> cells;
    while (cells.size() <= kMaxTableCells) {
      skip_padding();
      if (delimiter_ == ' ' && at_comment()) rest_.remove_prefix(until("\n"));
      if (delimiter_ == ' ' && at_row_end()) break;
      cells.emplace_back(trim(cell()));
      if (at_row_end()) break;
      if (delimiter_ != ' ') rest_.remove_prefix(1);
    }
    if (rest_.starts_with('\n')) rest_.remove_prefix(1);
    return cells;
  }

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] bool quote_left_open() const { return quote_left_open_; }

 private:
  [[nodiscard]] bool at_row_end() const { return rest_.empty() || rest_.front() == '\n'; }
  [[nodiscard]] bool at_comment() const { return rest_.starts_with("# "); }
  [[nodiscard]] bool ends_cell(char letter) const {
    return letter == delimiter_ || letter == '\n' || (delimiter_ == ' ' && letter == '\t');
  }
  [[nodiscard]] std::size_t until(std::string_view letters, std::size_t from = 0) const {
    return std::min(rest_.find_first_of(letters, from), rest_.size());
  }

  void skip_padding() {
    while (rest_.starts_with(' ') || (rest_.starts_with('\t') && delimiter_ != '\t')) {
      rest_.remove_prefix(1);
    }
  }

  std::string cell() {
    std::string text = rest_.starts_with('"') ? quoted_part() : "";
    std::size_t end = 0;
    for (; end < rest_.size() && !ends_cell(rest_[end]); ++end) {
      // NetworkX writes an edge's attributes as {'a': 1, 'b': 2}, unquoted.
      if (rest_.substr(end).starts_with("{'") || rest_.substr(end).starts_with("{\"")) {
        end = until("\n", end) - 1;
      }
    }
    text += rest_.substr(0, end);
    rest_.remove_prefix(end);
    return text;
  }

  std::string quoted_part() {
    std::string text;
    while (true) {
      const std::size_t close = until("\"", 1);
      quote_left_open_ = close == rest_.size();
      text += rest_.substr(1, close - 1);
      rest_.remove_prefix(std::min(close + 1, rest_.size()));
      if (!rest_.starts_with('"')) return text;
      text += '"';
    }
  }

  std::string_view rest_;
  char delimiter_;
  bool quote_left_open_ = false;
};

std::optional<char> declared_delimiter(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.size() < 5 || lower_case(line.substr(0, 4)) != "sep=") return std::nullopt;
  return line[4];
}

/// Whether spaces separate the cells although `delimiter` occurs, as in "a b 0,5" or "1\t2 0.5".
bool only_seems_to_delimit(char delimiter, std::string_view line) {
  const std::vector<std::string> words = split_words(line);
  if (delimiter == '\t') {
    return std::all_of(words.begin(), words.end(), is_numeral) &&
           words.size() > RowScanner(line, '\t').scan().size();
  }
  const auto is_whole_cell = [](const std::string& word) {
    return word.find(',') == kNotFound || is_numeral(word);
  };
  if (!words.empty() && (words[0] == "[,1]" || words[0].ends_with(",]"))) return true;  // R
  return delimiter == ',' && words.size() > 1 && (words.size() > 2 || is_numeral(words[0])) &&
         std::all_of(words.begin(), words.end(), is_whole_cell);
}

/// The rarest character in ordinary cells that splits most lines.
char guess_delimiter(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const auto splits = [&](std::string_view line) {
      const std::vector<std::string> cells = RowScanner(trim(line), delimiter).scan();
      const bool only_ends_line = cells.size() == 2 && cells[1].empty();
      return cells.size() > 1 && !only_ends_line && !only_seems_to_delimit(delimiter, line);
    };
    // Titles come first and need not split, so count from the first line that does.
    const auto first = std::find_if(lines.begin(), lines.end(), splits);
    if (2 * std::count_if(first, lines.end(), splits) > lines.end() - first) return delimiter;
  }
  // One column of numbers, saved with an empty one beside it.
  for (const char delimiter : {';', ','}) {
    const auto ends_so = [&](std::string_view line) { return line.ends_with(delimiter); };
    if (!lines.empty() && std::ranges::all_of(lines, ends_so) &&
        is_numeral(lines.back().substr(0, lines.back().size() - 1))) {
      return delimiter;
    }
  }
  return ' ';
}

/// The |---|:--:| under the header of a table in Markdown.
bool is_rule(std::string_view line) {
  return line.find_first_not_of("|+-: ") == kNotFound && line.find("--") != kNotFound;
}

bool is_filled(const std::string& cell) { return !cell.empty(); }

void scan_rows(std::string_view text, std::size_t line, Table& table) {
  std::size_t cell_count = 0;
  while (!text.empty()) {
    std::string_view after_line = text;
    const std::string_view first_line = take_line(after_line);
    if (table.delimiter == '|' && is_rule(first_line)) {
      text = after_line;
      ++line;
    } else if (const auto comment = comment_in(first_line)) {
      table.comments.push_back({line++, {std::string(*comment)}});
      text = after_line;
      ++cell_count;
    } else {
      RowScanner scanner(text, table.delimiter);
      TableRow row{line, scanner.scan(), text.starts_with('"')};
      if (scanner.quote_left_open()) fail_at(table.file, line, "a quote is never closed");
      line += line_of(text, text.size() - scanner.rest().size()) - 1;
      text = scanner.rest();
      cell_count += row.cells.size();
      if (std::any_of(row.cells.begin(), row.cells.end(), is_filled)) {
        table.rows.push_back(std::move(row));
      }
    }
    if (cell_count > kMaxTableCells) {
      fail_at(table.file, line, fmt::format("more than the limit of {} cells", kMaxTableCells));
    }
  }
}

void separate_titles(Table& table) {
  auto body = std::find_if(table.rows.begin(), table.rows.end(), [](const TableRow& row) {
    const auto first = std::find_if(row.cells.begin(), row.cells.end(), is_filled);
    // A lone number beside empty cells is data: a sparse row of a matrix.
    return std::any_of(first + 1, row.cells.end(), is_filled) ||
           (row.cells.size() > 1 && is_numeral(*first));
  });
  if (body == table.rows.end()) return;
  // A data frame of one column heads only that, and not its row labels.
  if (body != table.rows.begin() && body->cells.size() == 2 && is_filled(body->cells[0])) {
    const std::vector<std::string>& above = std::prev(body)->cells;
    if (above.size() == 2 && above[0].empty()) --body;
  }
  table.titles.assign(table.rows.begin(), body);
  table.rows.erase(table.rows.begin(), body);
  for (TableRow& title : table.titles) std::erase(title.cells, "");
}

void drop_empty_margins(std::vector<TableRow>& rows) {
  auto left = static_cast<std::ptrdiff_t>(kMaxTableCells);
  std::ptrdiff_t right = 0;
  for (const TableRow& row : rows) {
    const std::vector<std::string>& cells = row.cells;
    left = std::min(left, std::find_if(cells.begin(), cells.end(), is_filled) - cells.begin());
    right = std::max(right, cells.rend() - std::find_if(cells.rbegin(), cells.rend(), is_filled));
  }
  for (TableRow& row : rows) {
    std::vector<std::string>& cells = row.cells;
    if (std::ssize(cells) > right) cells.resize(static_cast<std::size_t>(right));
    cells.erase(cells.begin(), cells.begin() + left);
  }
}

/// Whether a column has both 1.200 and 950. With a decimal point, whatever wrote the first would
/// have written 950.000, and whatever wrote the second would have written 1.2.
bool mixes_groups_and_hundreds(const std::vector<TableRow>& rows) {
  std::set<std::size_t> with_groups;
  std::set<std::size_t> with_hundreds;
  for (const TableRow& row : rows) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      const std::string& cell = row.cells[column];
      if (cell.size() == 3 && parse_count(cell)) with_hundreds.insert(column);
      if (cell.ends_with('0') && has_ambiguous_point(cell)) with_groups.insert(column);
    }
  }
  return std::ranges::any_of(with_groups,
                             [&](std::size_t column) { return with_hundreds.contains(column); });
}

/// R's write.table quotes the headings and the row names, and gives the latter no heading.
bool has_quoted_row_names(const Table& table) {
  if (!has_unheaded_first_column(table.rows) || !table.rows[0].starts_with_quote) return false;
  const bool has_one_heading = table.rows[0].cells.size() == 1;
  return std::all_of(table.rows.begin() + 1, table.rows.end(), [&](const TableRow& row) {
    return row.starts_with_quote &&
           (has_one_heading ? table.delimiter == ' ' && is_numeral(row.cells[1])
                            : parse_count(row.cells[0]).has_value());
  });
}

}  // namespace

Table read_table(std::string_view text, const std::string& file, DecimalMark decimal,
                 std::optional<char> delimiter) {
  std::string_view after_first_line = text;
  const std::optional<char> declared = declared_delimiter(take_line(after_first_line));
  if (declared) delimiter = declared;
  Table table{.file = file,
              .delimiter = delimiter ? *delimiter : guess_delimiter(text),
              .decimal = decimal};
  scan_rows(declared ? after_first_line : text, declared ? 2 : 1, table);
  if (table.delimiter == ' ') {
    apply_common_factor(table.rows);
    drop_r_indices(table.rows);
  }
  if (has_quoted_row_names(table)) add_corner_cell(table);
  trim_table(table);
  for (const TableRow& row : table.rows) {
    for (const std::string& cell : row.cells) table.note_decimal_mark(cell);
  }
  table.points_may_group_thousands =
      table.delimiter != ',' && mixes_groups_and_hundreds(table.rows);
  return table;
}

void trim_table(Table& table) {
  separate_titles(table);
  drop_empty_margins(table.rows);
}

void move_column_first(Table& table, std::size_t column) {
  for (TableRow& row : table.rows) {
    std::vector<std::string>& cells = row.cells;
    if (column < cells.size()) std::rotate(cells.data(), &cells[column], &cells[column] + 1);
  }
}

std::optional<std::string_view> comment_in(std::string_view line) {
  line = trim(line);
  if (line.starts_with("```")) return "";  // Pasted from Markdown.
  if (!line.starts_with('#') && !line.starts_with('%') && !line.starts_with("//")) return {};
  // A spreadsheet heads its row numbers with a lone #.
  if (line.starts_with("#,") || line.starts_with("#;")) return {};
  if (is_spreadsheet_error(line.substr(0, line.find_first_of(",;\t")))) return {};
  return trim(line.substr(std::min(line.find_first_not_of("#%/"), line.size())));
}

std::vector<std::string_view> sample_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty() && lines.size() < kSampleLines) {
    const std::string_view line = take_line(text);
    if (!trim(line).empty() && !comment_in(line)) lines.push_back(line.substr(0, kSampleLineBytes));
  }
  return lines;
}

std::vector<std::string> split_cells(std::string_view line, char delimiter) {
  return RowScanner(line, delimiter).scan();
}

std::vector<std::string> split_words(std::string_view line) { return split_cells(line, ' '); }

}  // namespace nashnet
