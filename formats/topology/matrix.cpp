#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table_layout.hpp"
#include "formats/text/unicode.hpp"
#include "formats/topology/tables.hpp"

namespace nashnet {
namespace {

using Names = std::vector<std::string>;

/// The value of a cell that spreadsheets write in place of a number.
std::optional<double> placeholder_value(const std::string& cell) {
  const std::string word = lower_case(cell);
  if (is_one_of(word, {"", "-", ".", "\u2013", "\u2014", "false"})) return 0;
  return word == "true" ? std::optional(1.0) : std::nullopt;
}

bool is_entry(const std::string& cell) { return is_numeral(cell) || placeholder_value(cell); }

bool is_zero(const std::string& cell) {
  const auto [with_point, with_comma] = read_numeral(cell);
  return with_point == 0 || with_comma == 0 || placeholder_value(cell) == 0;
}

bool counts_up(const Names& names) {
  const std::optional<std::size_t> first = parse_count(names.front());
  for (std::size_t k = 0; first && *first <= 1 && parse_count(names[k]) == *first + k;) {
    if (++k == names.size()) return true;
  }
  return false;
}

/// Where the square of entries lies in a table, and the names around it.
struct Layout {
  std::span<const TableRow> titles;
  std::span<const TableRow> body;
  std::size_t first_column = 0;
  Names row_names;
  Names column_names;

  [[nodiscard]] std::size_t shared_names() const {
    std::set<std::string> rows;
    std::set<std::string> columns;
    for (const std::string& name : row_names) rows.insert(to_nfc(name));
    for (const std::string& name : column_names) columns.insert(to_nfc(name));
    return static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), [&](const auto& name) {
      return !name.empty() && columns.contains(name);
    }));
  }
};

bool is_title(const TableRow& row) {
  return !std::all_of(row.cells.begin() + 1, row.cells.end(), is_entry) &&
         !is_numeral(row.cells[0]);
}

/// Numbers pass for names only where they cannot be one more row or column of entries.
bool has_plausible_names(const Layout& layout) {
  const auto are_words = [](const Names& names) {
    return !std::all_of(names.begin(), names.end(), is_entry);
  };
  const Names& rows = layout.row_names;
  const Names& columns = layout.column_names;
  if (rows.empty() && columns.empty()) return true;
  if (!rows.empty() && !columns.empty()) {
    // One word among numbers is a bad entry in the first row, and no node is called 0.5 or -1.
    const auto is_weight = [](const std::string& name) {
      return parse_number(name).value_or(0) != 0 && parse_number(name) < 1;
    };
    const bool are_mostly_words =
        2 * std::ranges::count_if(columns, is_entry) <= std::ssize(columns);
    return are_mostly_words ||
           (layout.shared_names() == rows.size() && !std::ranges::any_of(rows, is_weight)) ||
           (are_words(columns) && are_words(rows));
  }
  const Names& names = rows.empty() ? columns : rows;
  return are_words(names) || (names.size() > 3 && counts_up(names));
}

/// Works up from the last row, because any number of titles may stand above the first.
std::optional<Layout> try_layout(std::span<const TableRow> rows, std::size_t first_column,
                                 std::optional<bool> header) {
  const std::size_t width = rows.back().cells.size();
  const std::size_t size = width - first_column;
  if (size == 0 || rows.size() < size || rows.size() > size + kMaxLeadingRows) return std::nullopt;
  Layout layout{rows.first(rows.size() - size), rows.last(size), first_column};
  for (const TableRow& row : layout.body) {
    const std::vector<std::string>& cells = row.cells;
    const auto entries = std::span(cells).subspan(first_column);
    if (cells.size() != width || !std::all_of(entries.begin(), entries.end(), is_entry)) {
      return std::nullopt;
    }
    if (first_column > 0) layout.row_names.push_back(cells[0]);
  }
  if (!layout.titles.empty() && header != false) {
    const std::span<const std::string> above = layout.titles.back().cells;
    // This is what pandas writes above an index and unnamed columns.
    if (first_column == 0 && above[0].empty() && is_default_header(above.subspan(1))) {
      return std::nullopt;
    }
    const bool has_corner = first_column > 0 && above.size() == width && !is_numeral(above[0]);
    if (above.size() == size || has_corner) {
      layout.column_names.assign(above.last(size).begin(), above.last(size).end());
      layout.titles = layout.titles.first(layout.titles.size() - 1);
    }
  }
  const bool has_column_names = !layout.column_names.empty();
  if (header == true && !has_column_names) return std::nullopt;
  const bool fits = ((header == true && first_column == 0) || has_plausible_names(layout)) &&
                    std::all_of(layout.titles.begin(), layout.titles.end(), is_title);
  return fits ? std::optional(layout) : std::nullopt;
}

std::optional<Layout> find_layout(const Table& table, std::optional<bool> header) {
  if (table.rows.empty()) return std::nullopt;
  const std::optional<Layout> named = try_layout(table.rows, 1, header);
  return named ? named : try_layout(table.rows, 0, header);
}

[[noreturn]] void fail_not_square(const Table& table, GraphBuilder& builder) {
  if (table.rows.empty()) builder.fail("the file has no rows");
  const std::vector<std::string>& middle = table.rows[(table.rows.size() - 1) / 2].cells;
  const std::size_t width = middle.size();
  for (const TableRow& row : table.rows) {
    builder.at_line(row.line);
    if (&row == table.rows.data() && is_title(row)) continue;
    if (row.cells.size() != width) {
      builder.fail(fmt::format("this row of the matrix has {} cells, where others have {}",
                               row.cells.size(), width));
    }
    const auto word = std::find_if_not(row.cells.begin() + (is_entry(middle[0]) ? 0 : 1),
                                       row.cells.end(), is_entry);
    if (word != row.cells.end()) builder.fail(excerpt(*word) + " in the matrix is not a number");
  }
  builder.fail(fmt::format(
      "{} rows of {} cells are not a square matrix; is the file cut short? If the rows are edges, "
      "add a header such as source,target,weight or set `format: edges`",
      table.rows.size(), width));
}

/// Declares the nodes in the order of the rows, and returns the node of each column.
std::vector<NodeId> declare_nodes(const Layout& layout, GraphBuilder& builder) {
  const std::size_t size = layout.body.size();
  builder.at_line(layout.body.front().line);
  const Names& names = layout.row_names.empty() ? layout.column_names : layout.row_names;
  if (names.empty()) builder.declare_numbered(size);
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!layout.row_names.empty()) builder.at_line(layout.body[k].line);
    if (names[k].empty())
      builder.fail(fmt::format("node {} of the matrix has no name; give it one", k + 1));
    builder.declare(names[k]);
  }

  if (!names.empty() && is_summary_label(names.back())) {
    builder.notice(excerpt(names.back()) + " was read as a player; if it holds totals, remove it");
  }

  const bool has_both = !layout.row_names.empty() && !layout.column_names.empty();
  const std::size_t shared = has_both ? layout.shared_names() : 0;
  if (has_both && shared == 0) {
    builder.notice(
        "the columns are named unlike the rows, and were taken to be in the rows' order");
  }
  std::vector<NodeId> columns;
  for (std::size_t column = 0; column < size; ++column) {
    const auto node = shared == 0 ? column : builder.find(layout.column_names[column]);
    if (!node || std::find(columns.begin(), columns.end(), *node) != columns.end()) {
      builder.fail(fmt::format("the column {} has no row of its own; name rows and columns alike",
                               excerpt(layout.column_names[column])));
    }
    columns.push_back(*node);
  }
  return columns;
}

/// Whether the first three rows are named as the first three columns are.
bool starts_like_named_matrix(std::span<const TableRow> rows) {
  if (rows.size() < 4 || rows[0].cells.size() < 4) return false;
  return std::ranges::equal(rows.subspan(1, 3), std::span(rows[0].cells).subspan(1, 3),
                            [](const TableRow& row, const std::string& heading) {
                              return row.cells[0] == heading && !is_entry(heading);
                            });
}

/// Two or three rows of numbers with something on the diagonal. They are a matrix if they cannot
/// be node numbers, and edges if none would be a self-loop, a repeat or of weight 0.
TableKind kind_of_small_square(const Layout& layout) {
  std::set<std::pair<double, double>> edges;
  std::set<double> senders;
  std::set<double> listeners;
  bool has_degenerate_edge = false;
  for (const TableRow& row : layout.body) {
    const auto cells = std::span(row.cells).subspan(layout.first_column);
    const auto value = [&](std::size_t column) {
      const auto [with_point, with_comma] = read_numeral(cells[column]);
      const double number = with_point.value_or(with_comma.value_or(0));
      return std::isnan(number) ? 0 : number;
    };
    senders.insert(value(0));
    listeners.insert(value(1));
    has_degenerate_edge = has_degenerate_edge || value(0) == value(1) ||
                          !edges.emplace(value(0), value(1)).second ||
                          (cells.size() == 3 && !cells[2].empty() && is_zero(cells[2]));
  }
  // Names such as 1.1 and -1 are believed only if they form a cycle. Any symmetric 2 by 2 does.
  const bool is_cycle = !has_degenerate_edge && senders == listeners &&
                        (layout.body.size() > 2 || *senders.begin() >= 0);
  const auto is_no_node = [&](double number) {
    return (number < 0 && !is_cycle) || (number != std::floor(number) && (number < 1 || !is_cycle));
  };
  if (std::ranges::any_of(senders, is_no_node) || std::ranges::any_of(listeners, is_no_node)) {
    return TableKind::kMatrix;
  }
  return has_degenerate_edge ? TableKind::kUnknown : TableKind::kEdges;
}

}  // namespace

TableKind detect_kind(const Table& table, std::optional<bool> header) {
  const auto matrix_if = [](bool holds) { return holds ? TableKind::kMatrix : TableKind::kEdges; };
  if (table.rows.empty()) return TableKind::kEdges;
  const std::optional<Layout> layout = find_layout(table, header);
  if (!layout) {
    // Wide rows of numbers are a damaged matrix, and its reader can say where.
    const auto& cells = table.rows[(table.rows.size() - 1) / 2].cells;
    return matrix_if(cells.size() > 4 && (std::all_of(cells.begin() + 2, cells.end(), is_entry) ||
                                          starts_like_named_matrix(table.rows)));
  }
  const std::size_t size = layout->body.size();
  if (size > 3 || (size > 1 && layout->shared_names() == size)) return TableKind::kMatrix;
  bool has_zero_diagonal = true;
  for (std::size_t k = 0; k < size; ++k) {
    if (!is_zero(layout->body[k].cells[layout->first_column + k])) has_zero_diagonal = false;
  }
  // A name and a 0 are an edge to node 0 rather than a matrix of one.
  if (has_zero_diagonal) return matrix_if(size > 1 || layout->first_column == 0);
  return size > layout->first_column + 1 ? kind_of_small_square(*layout) : TableKind::kEdges;
}

void read_matrix_table(const Table& table, std::optional<bool> header, GraphBuilder& builder) {
  const std::optional<Layout> layout = find_layout(table, header);
  if (!layout) fail_not_square(table, builder);
  for (const TableRow& title : layout->titles) {
    builder.at_line(title.line);
    builder.counted_notice("lines above the table were skipped as titles");
  }
  const std::vector<NodeId> columns = declare_nodes(*layout, builder);
  for (NodeId node = 0; node < columns.size(); ++node) {
    const TableRow& row = layout->body[node];
    builder.at_line(row.line);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const std::size_t column = layout->first_column + k;
      std::optional<double> value = table.number(row, column);
      if (!value) value = placeholder_value(row.cells[column]);
      if (!value) value = builder.weight(row.cells[column]);
      if (*value != 0) builder.entry(node, columns[k], *value);
    }
  }
}

}  // namespace nashnet
