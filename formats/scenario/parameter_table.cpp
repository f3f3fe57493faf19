#include "formats/scenario/parameter_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include "core/spelling.hpp"
#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table_layout.hpp"
#include "formats/text/text_file.hpp"
#include "formats/text/unicode.hpp"

namespace nashnet {
namespace {

constexpr auto kNameHeadings = std::to_array<std::string_view>(
    {"player", "players", "name", "names", "node", "agent", "id", "label"});

bool is_text(const std::string& cell) { return !cell.empty() && !is_numeral(cell); }

/// Text that is neither a mistyped number nor what spreadsheets write where there is none.
bool is_heading(const std::string& cell) {
  if (!is_text(cell) || is_digit(cell[0]) || cell[0] == '-') return false;
  const std::string word = lower_case(cell);
  return word != "na" && word != "n/a" && word != "null" && !(word[0] == '#' && word.size() > 1);
}

bool is_name_heading(const std::string& cell) {
  return std::ranges::find(kNameHeadings, lower_case(cell)) != kNameHeadings.end();
}

/// Tells a table's labels from its numbers.
class TableReader {
 public:
  TableReader(const Table& table, const TableOptions& options, Scope& scope)
      : table_(table), options_(options), scope_(scope), rows_(table.rows) {
    if (rows_.empty()) fail_at(table.file, 1, "the table is empty");
    skip_titles_of_one_column();
    for (const TableRow& row : rows_) width_ = std::max(width_, row.cells.size());
    take_header();
    if (rows_.empty()) fail_at(table.file, header_->line, "the table has no row of numbers");
    drop_total_rows();
    by_name_ = options.by_name ? *options.by_name : first_column_names_players();
    has_labels_ = by_name_ || first_column_only_labels();
    choose_columns();
  }

  [[nodiscard]] Value read() const {
    Value list;
    for (const TableRow* row : ordered_rows()) list.entries.push_back(read_row(*row));
    if (!by_name_ && list.entries.size() == 1 && list.entries[0].is_list()) {
      return std::move(list.entries[0]);
    }
    return list;
  }

 private:
  /// With no delimiter to go by, a title looks like a row of words, or like one more heading.
  void skip_titles_of_one_column() {
    const auto is_title = [](const TableRow& row) { return is_heading(row.cells[0]); };
    const auto is_single = [](const TableRow& row) { return row.cells.size() == 1; };
    auto body = std::ranges::find_if_not(rows_, is_title);
    if ((table_.delimiter != ' ' && table_.delimiter != '\t') || body == rows_.end()) return;
    if (!std::all_of(body, rows_.end(), is_single)) return;
    if (body != rows_.begin() && is_single(*std::prev(body))) --body;
    rows_ = {body, rows_.end()};
  }

  void take_header() {
    const std::optional<bool> stated = options_.data.header;
    if (!(stated ? *stated : starts_with_header() || starts_with_default_header())) return;
    header_ = rows_.data();
    rows_ = rows_.subspan(1);
  }

  [[nodiscard]] bool starts_with_header() const {
    const std::vector<std::string>& cells = rows_[0].cells;
    if (std::any_of(cells.begin() + 1, cells.end(), is_heading)) return true;
    if (width_ > 1 && scope_.find_player(cells[0])) return false;
    if (cells[0].empty() || is_name_heading(cells[0])) return true;
    // With text only in the corner, the rest tells "from, 1, 2" from a labelled row of numbers.
    return is_heading(cells[0]) &&
           (width_ == 1 || (width_ > 2 && are_the_players({cells.begin() + 1, cells.end()})));
  }

  /// pandas heads unnamed columns 0, 1, 2, which could as well be data.
  [[nodiscard]] bool starts_with_default_header() const {
    const std::span<const std::string> cells = rows_[0].cells;
    const std::span<const TableRow> body = rows_.subspan(1);
    const std::size_t players = scope_.players().size();
    const bool is_one_row_too_many = body.size() == players;
    if (body.empty() || cells.size() != width_) return false;
    if (is_heading(cells[0]) && !scope_.find_player(cells[0])) {
      return is_one_row_too_many && is_default_header(cells.subspan(1));
    }
    if (!is_default_header(cells)) return false;
    const auto has_label = [](const TableRow& row) { return is_text(row.cells[0]); };
    if (std::ranges::all_of(body, has_label)) return true;
    if (rows_.size() == players) return false;

    const bool is_likely = is_one_row_too_many || (body.size() == 1 && width_ == players);
    const bool is_header = has_float_column(body) || (is_likely && width_ > 2);
    if (is_likely && !is_header) {
      fail_at(table_.file, rows_[0].line,
              "this line could be data, or the header that pandas writes; set `header: true` or "
              "`header: false`");
    }
    scope_.add_notice(
        fmt::format("{}: line {} was taken for {}the header that pandas writes; if that is wrong, "
                    "set `header: {}`",
                    table_.file, rows_[0].line, is_header ? "" : "data, not ", !is_header));
    return is_header;
  }

  /// A row below the data is a total if it is labelled so, or if it is one too many and adds up.
  void drop_total_rows() {
    const std::size_t players = scope_.players().size();
    while (rows_.size() > 1 && !is_numeral(rows_.back().cells[0]) &&
           !scope_.find_player(rows_.back().cells[0])) {
      const std::string& label = rows_.back().cells[0];
      const bool adds_up = last_row_is_sum(rows_, 1);
      const bool follows_players = rows_.size() > players || scope_.find_player(rows_[0].cells[0]);
      if (is_summary_label(label) ? !adds_up && !follows_players
                                  : !adds_up || rows_.size() != players + 1)
        break;
      scope_.add_notice(fmt::format("{}: the row {} on line {} was left out as a total",
                                    table_.file, excerpt(label), rows_.back().line));
      rows_ = rows_.first(rows_.size() - 1);
    }
    if (rows_.size() == players + 1 && last_row_is_sum(rows_, 0)) {
      scope_.add_notice(
          fmt::format("{}: line {} is the sum of those above it and was read as data; if it is a "
                      "total, remove it",
                      table_.file, rows_.back().line));
    }
  }

  [[nodiscard]] bool are_the_players(const std::vector<std::string>& labels) const {
    std::vector<bool> seen(scope_.players().size());
    for (const std::string& label : labels) {
      const std::optional<PlayerIndex> player = scope_.find_player(label);
      if (player ? seen[*player] : !options_.ignores_unknown_players) return false;
      if (player) seen[*player] = true;
    }
    return std::ranges::count(seen, false) == 0;
  }

  [[nodiscard]] std::vector<std::string> first_column() const {
    std::vector<std::string> cells;
    for (const TableRow& row : rows_) cells.push_back(row.cells[0]);
    return cells;
  }

  bool first_column_names_players() {
    if (width_ == 1) return false;
    if (header_ != nullptr && is_name_heading(header_->cells[0])) return true;
    const std::vector<std::string> labels = first_column();
    const auto is_player = [&](const std::string& label) {
      return is_text(label) && scope_.find_player(label);
    };
    if (std::ranges::any_of(labels, is_player)) return true;
    if (std::ranges::all_of(labels, is_text)) return labels.size() == scope_.players().size();
    if ((header_ == nullptr && width_ > 2) || !are_the_players(labels)) return false;
    if (header_ != nullptr && (header_->cells[0] == options_.column || heads_players(0)))
      return false;
    if (header_ == nullptr || !header_->cells[0].empty()) {
      scope_.add_notice(fmt::format(
          "{}: the first column is taken for the players' names; by_name: false makes it data",
          table_.file));
    }
    return true;
  }

  /// Text, or the unheaded row numbers that data frames write.
  [[nodiscard]] bool first_column_only_labels() const {
    if (width_ == 1) return false;
    return (header_ != nullptr && header_->cells[0].empty()) ||
           std::ranges::all_of(first_column(), is_text);
  }

  [[nodiscard]] bool heads_players(std::ptrdiff_t first) const {
    std::vector<std::string> headings(header_->cells.begin() + first, header_->cells.end());
    if (!headings.empty() && is_summary_label(headings.back()) &&
        !scope_.find_player(headings.back()))
      headings.pop_back();
    return are_the_players(headings);
  }

  void choose_columns() {
    const std::size_t first = has_labels_ ? 1 : 0;
    if (first == width_) fail_at(table_.file, rows_[0].line, "add a column of numbers");
    if (options_.column) {
      columns_ = {find_column(*options_.column)};
    } else if (header_ != nullptr && heads_players(has_labels_ ? 1 : 0)) {
      columns_.resize(scope_.players().size());
      for (std::size_t column = first; column < header_->cells.size(); ++column) {
        if (const auto player = scope_.find_player(header_->cells[column]))
          columns_[*player] = column;
      }
    } else {
      columns_.resize(width_ - first);
      std::iota(columns_.begin(), columns_.end(), first);
    }
  }

  [[nodiscard]] std::size_t find_column(const std::string& wanted) const {
    const std::vector<std::string> headings =
        header_ != nullptr ? header_->cells : std::vector<std::string>();
    const auto comparable = [](const std::string& heading) { return lower_case(to_nfc(heading)); };
    auto found = std::ranges::find(headings, wanted);
    if (found == headings.end())
      found = std::ranges::find(headings, comparable(wanted), comparable);
    if (found != headings.end()) {
      if (std::ranges::count(headings, *found) > 1) {
        fail_at(table_.file, header_->line,
                fmt::format("two columns are headed {}", excerpt(wanted)));
      }
      return static_cast<std::size_t>(found - headings.begin());
    }
    const std::size_t number = parse_count(wanted).value_or(0);
    if (number >= 1 && number <= width_) return number - 1;
    fail_at(
        table_.file, table_.rows[0].line,
        fmt::format("there is no column {}{}", excerpt(wanted), did_you_mean(wanted, headings)));
  }

  [[nodiscard]] std::vector<const TableRow*> ordered_rows() const {
    std::vector<const TableRow*> ordered(by_name_ ? scope_.players().size() : 0);
    for (const TableRow& row : rows_) {
      const std::string& label = row.cells[0];
      if (!by_name_) {
        ordered.push_back(&row);
      } else if (const std::optional<PlayerIndex> player = scope_.find_player(label)) {
        if (ordered[*player] != nullptr) {
          fail_at(table_.file, row.line,
                  fmt::format("player {} already has a row, on line {}", excerpt(label),
                              ordered[*player]->line));
        }
        ordered[*player] = &row;
      } else if (label.empty()) {
        fail_at(table_.file, row.line, "this row has no name; give it the name of its player");
      } else if (!options_.ignores_unknown_players) {
        const std::string guess = did_you_mean(label, scope_.players());
        fail_at(table_.file, row.line,
                fmt::format("the topology has no player {}{}", excerpt(label),
                            guess.empty() ? "; by_name: false takes the rows in order" : guess));
      }
    }
    if (const auto gap = std::ranges::find(ordered, nullptr); gap != ordered.end()) {
      fail_at(table_.file, rows_.back().line,
              fmt::format("add a row for player {}",
                          scope_.players()[static_cast<std::size_t>(gap - ordered.begin())]));
    }
    return ordered;
  }

  [[nodiscard]] Value read_row(const TableRow& row) const {
    if (header_ != nullptr && row.cells.size() > header_->cells.size() &&
        !row.cells.back().empty()) {
      fail_at(table_.file, row.line,
              "this row has more cells than the header; write decimals with a point");
    }
    // A row may end early, for a player with fewer coordinates.
    std::span<const std::size_t> columns = columns_;
    while (columns.size() > 1 &&
           (columns.back() >= row.cells.size() || row.cells[columns.back()].empty())) {
      columns = columns.first(columns.size() - 1);
    }
    if (columns_.size() == 1) return read_cell(row, columns[0]);
    Value list;
    for (const std::size_t column : columns) list.entries.push_back(read_cell(row, column));
    return list;
  }

  [[nodiscard]] Value read_cell(const TableRow& row, std::size_t column) const {
    const std::optional<double> number = table_.number(row, column);
    if (number && !std::isnan(*number)) return {*number};
    const bool is_empty = column >= row.cells.size() || row.cells[column].empty();
    fail_at(table_.file, row.line,
            fmt::format("column {} needs a number, but {}", column + 1,
                        is_empty ? "is empty" : "holds " + excerpt(row.cells[column])));
  }

  const Table& table_;
  const TableOptions& options_;
  Scope& scope_;
  std::span<const TableRow> rows_;  ///< Below the header.
  const TableRow* header_ = nullptr;
  std::size_t width_ = 0;
  bool by_name_ = false;
  bool has_labels_ = false;
  std::vector<std::size_t> columns_;
};

/// The column that holds the players' names, if it is not the first.
std::optional<std::size_t> later_column_of_names(const Table& table, const Scope& scope) {
  if (table.rows.empty()) return std::nullopt;
  const std::vector<std::string>& top = table.rows[0].cells;
  for (std::size_t column = 0; column < top.size(); ++column) {
    const auto names = std::ranges::count_if(table.rows, [&](const TableRow& row) {
      // A number passes for a name only under a heading that says so.
      return column < row.cells.size() && scope.find_player(row.cells[column]) &&
             (is_text(row.cells[column]) || is_name_heading(top[column]));
    });
    if (2 * names > std::ssize(scope.players()))
      return column > 0 ? std::optional(column) : std::nullopt;
  }
  return std::nullopt;
}

/// Whether R or pandas printed this without quotes. Between commas, a cell too many is more
/// likely a decimal comma.
bool has_bare_row_names(const Table& table, std::size_t players) {
  if ((table.delimiter != ' ' && table.delimiter != '\t') || !has_unheaded_first_column(table.rows))
    return false;
  const std::span<const TableRow> body = std::span(table.rows).subspan(1);
  if (is_default_header(table.rows[0].cells)) {
    return table.rows.size() != players && body[0].cells[0] == "0" && is_numbered(body);
  }
  const auto is_labelled = [](const TableRow& row) {
    return is_text(row.cells[0]) && is_numeral(row.cells[1]);
  };
  return table.rows[0].cells.size() > 1 && std::ranges::any_of(table.rows[0].cells, is_heading) &&
         !is_name_heading(table.rows[0].cells[0]) &&
         (is_numbered(body) || std::ranges::all_of(body, is_labelled));
}

}  // namespace

Value table_value(const Table& table, const TableOptions& options, Scope& scope) {
  if (options.data.header != false && has_bare_row_names(table, scope.players().size())) {
    Table headed = table;
    add_corner_cell(headed);
    return table_value(headed, options, scope);
  }
  if (const auto notice = table.decimal_notice()) scope.add_notice(table.file + ": " + *notice);
  const std::optional<std::size_t> names = later_column_of_names(table, scope);
  if (!names || options.by_name == false) return TableReader(table, options, scope).read();
  Table moved = table;
  move_column_first(moved, *names);
  TableOptions shifted = options;
  const std::size_t number = parse_count(options.column.value_or("")).value_or(0);
  if (number >= 1 && number <= *names) shifted.column = std::to_string(number + 1);
  return TableReader(moved, shifted, scope).read();
}

}  // namespace nashnet
