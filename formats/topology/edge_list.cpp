#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_set>
#include <utility>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table_layout.hpp"
#include "formats/topology/columns.hpp"
#include "formats/topology/tables.hpp"

namespace nashnet {
namespace {

using Rows = std::span<const TableRow>;

/// Whole numbers from here up are more likely seconds since 1970 than weights.
constexpr double kEarliestTime = 1e8;

const std::string& cell(const TableRow& row, Columns::Index column) {
  static const std::string kEmpty;
  return column && *column < row.cells.size() ? row.cells[*column] : kEmpty;
}

std::size_t filled_width(const TableRow& row) {
  std::size_t width = row.cells.size();
  while (width > 0 && row.cells[width - 1].empty()) --width;
  return width;
}

/// Whether either end of the first row is an end of a later one too, and so a node.
bool recurs(Rows rows, std::size_t one, std::size_t other) {
  const TableRow& first = rows.front();
  const auto is_end = [&](const std::string& name) {
    return !name.empty() && (name == cell(first, one) || name == cell(first, other));
  };
  return std::any_of(rows.begin(), rows.end(), [&](const TableRow& row) {
    return row.cells != first.cells && (is_end(cell(row, one)) || is_end(cell(row, other)));
  });
}

/// The row near the top that names both ends, as `source,target` does unless those are nodes.
std::optional<std::size_t> find_header(Rows rows) {
  for (std::size_t k = 0; k < std::min(rows.size(), kMaxLeadingRows); ++k) {
    const Columns columns = columns_named(rows[k].cells);
    if (!columns.has_both_ends()) continue;
    // R heads the columns of a matrix V1, V2, V3, V4, and a sentence may hold `from` and `to`.
    if (cell(rows[k], 3) == "V4" || cell(rows[k], 4) == "V4") return std::nullopt;
    if (k + 1 < rows.size() && !columns.others.empty() &&
        rows[k].cells.size() > rows[k + 1].cells.size() + 1) {
      continue;
    }
    if (!recurs(rows.subspan(k), *columns.sender, *columns.listener)) return k;
    const bool heads_weights =
        columns.weight && lower_case(cell(rows[k], columns.weight)) == "weight";
    return heads_weights ? std::optional(k) : std::nullopt;
  }
  return std::nullopt;
}

/// What the comments above the rows say, in the manner of SNAP and KONECT.
struct Preamble {
  std::optional<Columns> columns;
  std::optional<std::size_t> edge_count;
  bool is_konect = false;
  bool is_undirected = false;
  bool is_bipartite = false;

  explicit Preamble(const Table& table) {
    for (const TableRow& comment : table.comments) {
      if (!table.rows.empty() && comment.line > table.rows.front().line) break;
      std::string text = lower_case(comment.cells[0]);
      std::replace_if(
          text.begin(), text.end(), [](char c) { return c == ',' || c == ';'; }, ' ');
      if (const std::vector<std::string> words = split_words(text); !words.empty()) note(words);
    }
  }

  void note(const std::vector<std::string>& words) {
    if (is_one_of(words[0], {"sym", "asym", "bip"})) is_konect = true;
    if (is_one_of(words[0], {"sym", "undirected"})) is_undirected = true;
    if (words[0] == "bip") is_bipartite = true;
    if (words.size() == 4 && words[0] == "nodes:" && words[2] == "edges:") {
      edge_count = parse_count(words[3]);
    }
    Columns named = columns_named(words);
    if (!named.has_both_ends()) return;
    const bool ends_lead = std::max(*named.sender, *named.listener) == 1;
    if (ends_lead && !named.weight && !named.type) named.weight = 2;
    if (ends_lead || (named.others.empty() && named.weight)) columns = named;
  }
};

/// The text after 'weight': at the top level of a Python dict; empty if there is none.
std::string_view weight_in_dict(std::string_view dict) {
  std::size_t depth = 0;
  for (std::size_t at = 0; at < dict.size(); ++at) {
    if (dict[at] == '{') ++depth;
    if (dict[at] == '}') --depth;
    if (dict[at] != '\'' && dict[at] != '"') continue;
    const std::size_t close = std::min(dict.find(dict[at], at + 1), dict.size() - 1);
    const std::string key = lower_case(dict.substr(at + 1, close - at - 1));
    at = close;
    std::string_view value = trim(dict.substr(close + 1));
    if (depth != 1 || key != "weight" || !value.starts_with(':')) continue;
    value = trim(value.substr(1, value.find_first_of(",}") - 1));
    value = without_numpy_type(value);
    const std::size_t start = value.starts_with('\'') ? 1 : 0;
    return value.substr(start, value.find('\'', start) - start);
  }
  return "";
}

class EdgeTableReader {
 public:
  EdgeTableReader(Table table, GraphBuilder& builder)
      : table_(std::move(table)), preamble_(table_), rows_(table_.rows), builder_(builder) {}

  void read(std::optional<bool> has_header, bool is_certain) {
    if (preamble_.is_bipartite) {
      builder_.fail(
          "a bipartite KONECT file gives both sides the same numbers; rename one side "
          "and remove the `bip` line");
    }
    if (const auto header = has_header == false ? std::nullopt : find_header(rows_)) {
      skip_titles(*header);
      take_header();
    } else if (has_header == true && rows_.size() > 1) {
      take_header();
    } else if (preamble_.columns || has_header.has_value()) {
      columns_ = preamble_.columns.value_or(Columns{.sender = 0, .listener = 1, .weight = 2});
    } else {
      guess_header();
    }
    if (rows_.empty()) return;
    if (header_ == nullptr && !is_certain) check_width();
    explain();
    names_are_floats_ = std::all_of(rows_.begin(), rows_.end(), [&](const TableRow& row) {
      return is_whole_number(cell(row, columns_.sender)) &&
             is_whole_number(cell(row, columns_.listener));
    });
    for (const TableRow& row : rows_) {
      if (!repeats_header(row)) add(row);
    }
    report_missing_weights();
  }

 private:
  [[nodiscard]] bool repeats_header(const TableRow& row) const {
    return header_ != nullptr && row.cells == header_->cells &&
           !is_numeral(cell(row, columns_.sender));
  }

  void report_missing_weights() {
    const auto has_weight = [&](const TableRow& row) {
      const std::string& text = cell(row, columns_.weight);
      return !text.empty() && !(text.starts_with('{') && weight_in_dict(text).empty());
    };
    const bool has_weight_heading = header_ != nullptr && columns_.weight;
    if (has_weight_heading || std::ranges::any_of(rows_, has_weight)) builder_.expect_weights();
  }

  static bool is_time(const std::string& text) {
    return is_whole_number(text) && parse_number(text) >= kEarliestTime;
  }

  void skip_titles(std::size_t count) {
    for (const TableRow& title : rows_.first(count)) {
      builder_.at_line(title.line);
      builder_.counted_notice("lines above the table were skipped as titles");
    }
    rows_ = rows_.subspan(count);
  }

  void take_header() {
    const TableRow& header = rows_.front();
    header_ = &header;
    rows_ = rows_.subspan(1);
    builder_.at_line(header.line);
    columns_ = columns_named(header.cells);
    if (columns_.is_ambiguous) builder_.fail("two columns have the same heading; rename one");
    if (columns_.has_both_ends()) return;

    for (Columns::Index* place : {&columns_.sender, &columns_.listener, &columns_.weight}) {
      if (*place || columns_.others.empty()) continue;
      const std::size_t column = columns_.others.front();
      if (place == &columns_.weight && !is_numeral(cell(rows_.front(), column))) break;
      *place = column;
      columns_.others.erase(columns_.others.begin());
    }
    if (!columns_.has_both_ends()) builder_.fail("name the columns source and target");
    builder_.notice(fmt::format(
        "line {} was taken as a header, with {} as the sender and {} as the listener; name the "
        "columns source and target to be sure",
        header.line, excerpt(cell(header, columns_.sender)),
        excerpt(cell(header, columns_.listener))));
  }

  /// Whether a row has words where the last has numbers, and names no node of a later row.
  [[nodiscard]] bool is_unlike_an_edge(Rows from) const {
    const TableRow& row = from.front();
    const TableRow& last = from.back();
    if (is_numeral(row.cells[0]) || recurs(from, 0, 1)) return false;
    const auto has_word_for_number = [&](std::size_t column) {
      const std::string& text = cell(row, column);
      return !text.empty() && !is_numeral(text) && is_numeral(cell(last, column));
    };
    const bool is_prose = filled_width(row) > std::max<std::size_t>(2, filled_width(last)) &&
                          !is_numeral(row.cells[2]) && !row.cells[2].starts_with('{');
    return has_word_for_number(0) || has_word_for_number(1) || has_word_for_number(2) || is_prose;
  }

  /// Whether the first row is `nodes edges`, as contests and textbooks begin a list.
  [[nodiscard]] bool starts_with_counts() const {
    if (rows_.size() < 3 || filled_width(rows_[0]) != 2) return false;
    if (parse_count(rows_[0].cells[1]) != rows_.size() - 1) return false;
    std::unordered_set<std::string_view> names;
    for (const TableRow& row : rows_.subspan(1)) names.insert({cell(row, 0), cell(row, 1)});
    return parse_count(rows_[0].cells[0]) == names.size() && !names.contains(rows_[0].cells[1]);
  }

  void guess_header() {
    columns_ = {.sender = 0, .listener = 1, .weight = 2};
    if (starts_with_counts()) return skip_titles(1);
    std::size_t leading = 0;
    while (leading < std::min(rows_.size(), kMaxLeadingRows) &&
           is_unlike_an_edge(rows_.subspan(leading))) {
      ++leading;
    }
    // Between spaces, a title has cells too, so there only known words make a header.
    const bool has_header = leading > 0 &&
                            rows_[leading - 1].cells.size() == rows_.back().cells.size() &&
                            (table_.delimiter != ' ' || has_known_heading(rows_[leading - 1]));
    skip_titles(has_header ? leading - 1 : leading);
    if (has_header) return take_header();
    if (rows_.size() > 2 && !is_numeral(rows_[0].cells[0]) && !recurs(rows_, 0, 1)) {
      builder_.notice(
          fmt::format("line {} was read as an edge; if it is a header, name the "
                      "columns source and target",
                      rows_[0].line));
    }
  }

  static bool has_known_heading(const TableRow& row) {
    const Columns columns = columns_named(row.cells);
    return columns.sender || columns.listener || columns.weight;
  }

  void check_width() {
    for (const TableRow& row : rows_) {
      const std::size_t width = filled_width(row);
      if (width <= 3 || (width == 4 && is_time(row.cells[3]))) continue;
      builder_.at_line(row.line);
      builder_.fail(fmt::format(
          "{} cells are too many for `sender listener weight`, and the table is not a square "
          "matrix; quote names with spaces, use decimal points, add a header, or set `format` to "
          "edges, matrix or adjlist",
          width));
    }
  }

  void explain() {
    const auto heading = [&](Columns::Index column) {
      return header_ != nullptr ? excerpt(cell(*header_, column)) : std::to_string(*column + 1);
    };
    builder_.convention(fmt::format("column {} is the sender and column {} the listener",
                                    heading(columns_.sender), heading(columns_.listener)));
    if (preamble_.is_undirected) {
      builder_.notice("a comment calls the graph undirected, so an edge is both arrows");
    }
    if (preamble_.edge_count > rows_.size()) {
      builder_.notice(
          fmt::format("a comment announces {} edges but {} follow; is the file cut short?",
                      *preamble_.edge_count, rows_.size()));
    }
    if (is_time(cell(rows_[0], columns_.weight)) && header_ == nullptr) {
      builder_.notice("the weights look like times; if they are, set `unit_weights: true`");
    }
    if (header_ == nullptr) return;
    if (lower_case(cell(*header_, columns_.sender)).find("bus") != std::string::npos &&
        !builder_.options().undirected) {
      builder_.notice(
          "each line was read as one arrow; if it works both ways, set `undirected: true` "
          "(--undirected)");
    }
    if (columns_.weight) {
      return builder_.convention(fmt::format("column {} is the weight", heading(columns_.weight)));
    }
    for (const std::size_t column : columns_.others) {
      if (!is_numeral(cell(rows_[0], column))) continue;
      return builder_.notice(fmt::format(
          "column {} was ignored; if it holds weights, name it weight", heading(column)));
    }
  }

  /// MATLAB, NumPy and pandas save node 1 as 1.0 or 1.0000e+00.
  NodeId node(const std::string& text) {
    const std::string name(without_numpy_type(text));
    if (is_spreadsheet_error(name))
      builder_.fail(excerpt(name) + " stands where a node's name should");
    if (!names_are_floats_ || name.find('.') == std::string::npos) return builder_.node(name);
    builder_.counted_notice("node numbers such as 1.0 were read as whole numbers");
    return builder_.node(std::to_string(std::llround(parse_number(name).value_or(0))));
  }

  [[nodiscard]] double weight(const TableRow& row) const {
    const std::string& text = cell(row, columns_.weight);
    if (text.starts_with('{')) {
      if (!text.ends_with('}')) builder_.fail("a { is never closed; is the line cut short?");
      return builder_.weight(weight_in_dict(text));
    }
    const auto number = text.empty() ? std::nullopt : table_.number(row, *columns_.weight);
    return number ? *number : builder_.weight(text);
  }

  [[nodiscard]] Direction direction(const TableRow& row) const {
    const std::string& type = cell(row, columns_.type);
    if (const std::optional<Direction> named = direction_named(type)) return *named;
    if (preamble_.is_undirected || is_false(cell(row, columns_.directed))) return Direction::kBoth;
    if (!type.empty() && !columns_.directed && !builder_.options().undirected) {
      builder_.counted_notice(
          "edges whose type is neither Directed nor Undirected point from source to target");
    }
    return Direction::kForward;
  }

  void add(const TableRow& row) {
    builder_.at_line(row.line);
    const std::string& sender = cell(row, columns_.sender);
    const std::string& listener = cell(row, columns_.listener);
    if (sender.empty() || listener.empty()) {
      builder_.fail("an edge needs a sender and a listener, but this line has only " +
                    excerpt(sender.empty() && listener.empty()
                                ? *std::ranges::max_element(row.cells)
                                : sender + listener));
    }
    if (header_ != nullptr && filled_width(row) > header_->cells.size()) {
      builder_.fail(
          "this row has more cells than the header; name every column, use decimal "
          "points, and quote names that hold the separator");
    }
    if (header_ == nullptr && !columns_.type && filled_width(row) > 3) {
      builder_.counted_notice("cells after the third were ignored");
    }
    const NodeId from = node(sender);
    const NodeId to = node(listener);
    if (is_false(cell(row, columns_.in_service))) {
      return builder_.counted_notice("edges that are out of service were dropped");
    }
    builder_.edge(from, to, weight(row), direction(row));
  }

  Table table_;
  Preamble preamble_;
  Rows rows_;  // Those not yet known to be titles or the header.
  GraphBuilder& builder_;
  const TableRow* header_ = nullptr;
  Columns columns_;
  bool names_are_floats_ = false;
};

}  // namespace

bool declares_edges(const Table& table) {
  const Preamble preamble(table);
  // Above a wide table, a comment with `from` and `to` may as well describe a matrix.
  const bool comment_fits = preamble.columns && !table.rows.empty() &&
                            filled_width(table.rows[0]) <= 3 + preamble.columns->others.size() &&
                            preamble.columns->others.size() <= 1;
  return comment_fits || preamble.is_konect || preamble.edge_count || find_header(table.rows);
}

void read_edge_table(Table table, std::optional<bool> header, bool is_certain,
                     GraphBuilder& builder) {
  EdgeTableReader(std::move(table), builder).read(header, is_certain);
}

}  // namespace nashnet
