#include "formats/text/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kNone = std::string_view::npos;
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
    return word.find(',') == kNone || is_numeral(word);
  };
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
  return ' ';
}

bool is_filled(const std::string& cell) { return !cell.empty(); }

void scan_rows(std::string_view text, std::size_t line, Table& table) {
  std::size_t cell_count = 0;
  while (!text.empty()) {
    std::string_view after_line = text;
    if (const auto comment = comment_in(take_line(after_line))) {
      table.comments.push_back({line++, {std::string(*comment)}});
      text = after_line;
      ++cell_count;
    } else {
      RowScanner scanner(text, table.delimiter);
      TableRow row{line, scanner.scan()};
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
  for (const auto& [line, cells] : rows) {
    left = std::min(left, std::find_if(cells.begin(), cells.end(), is_filled) - cells.begin());
    right = std::max(right, cells.rend() - std::find_if(cells.rbegin(), cells.rend(), is_filled));
  }
  for (auto& [line, cells] : rows) {
    if (std::ssize(cells) > right) cells.resize(static_cast<std::size_t>(right));
    cells.erase(cells.begin(), cells.begin() + left);
  }
}

void note_decimal_marks(Table& table) {
  for (const TableRow& row : table.rows) {
    for (const std::string& cell : row.cells) {
      if (cell.find_first_of(".,") == kNone) continue;
      const Numeral numeral = read_numeral(cell);
      if (numeral.with_point && !numeral.with_comma) table.shows_decimal_point = true;
      if (numeral.with_comma && !numeral.with_point) table.shows_decimal_comma = true;
    }
  }
}

}  // namespace

std::optional<double> Table::number(const TableRow& row, std::size_t column) const {
  if (column >= row.cells.size()) return std::nullopt;
  const std::string& cell = row.cells[column];
  const auto [with_point, with_comma] = read_numeral(cell);
  if (!with_point) return with_comma;
  if (!with_comma || cell.find_first_of(".,") == kNone) return with_point;

  if (cell.find(',') == kNone) {
    if (shows_decimal_point || !shows_decimal_comma) return with_point;
  } else if (shows_decimal_point != shows_decimal_comma) {
    return shows_decimal_point ? with_point : with_comma;
  } else if (delimiter == ';' && !shows_decimal_point) {
    return with_comma;
  }
  fail_at(file, row.line,
          fmt::format("{} could be {} or {}; write numbers with no thousands separator and with "
                      "a decimal point",
                      excerpt(cell), *with_point, *with_comma));
}

Table read_table(std::string_view text, const std::string& file) {
  std::string_view after_first_line = text;
  const std::optional<char> declared = declared_delimiter(take_line(after_first_line));
  Table table{.file = file, .delimiter = declared ? *declared : guess_delimiter(text)};
  scan_rows(declared ? after_first_line : text, declared ? 2 : 1, table);
  separate_titles(table);
  drop_empty_margins(table.rows);
  note_decimal_marks(table);
  return table;
}

void move_column_first(Table& table, std::size_t column) {
  for (auto& [line, cells] : table.rows) {
    if (column < cells.size()) std::rotate(cells.data(), &cells[column], &cells[column] + 1);
  }
}

std::optional<std::string_view> comment_in(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#') && !line.starts_with('%') && !line.starts_with("//")) return {};
  // A spreadsheet heads its row numbers with a lone #.
  if (line.starts_with("#,") || line.starts_with("#;")) return {};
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

std::vector<std::string> split_words(std::string_view line) { return RowScanner(line, ' ').scan(); }

}  // namespace nashnet
