#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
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
    const std::set<std::string> rows(row_names.begin(), row_names.end());
    const std::set<std::string> columns(column_names.begin(), column_names.end());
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
    return layout.shared_names() == rows.size() || are_words(columns);
  }
  const Names& names = rows.empty() ? columns : rows;
  return are_words(names) || (names.size() > 3 && counts_up(names));
}

/// Works up from the last row, because any number of titles may stand above the first.
std::optional<Layout> try_layout(std::span<const TableRow> rows, std::size_t first_column) {
  const std::size_t width = rows.back().cells.size();
  const std::size_t size = width - first_column;
  if (size == 0 || rows.size() < size || rows.size() > size + kMaxLeadingRows) return std::nullopt;
  Layout layout{rows.first(rows.size() - size), rows.last(size), first_column};
  for (const auto& [line, cells] : layout.body) {
    const auto entries = std::span(cells).subspan(first_column);
    if (cells.size() != width || !std::all_of(entries.begin(), entries.end(), is_entry)) {
      return std::nullopt;
    }
    if (first_column > 0) layout.row_names.push_back(cells[0]);
  }
  if (!layout.titles.empty()) {
    const std::span<const std::string> above = layout.titles.back().cells;
    const bool has_corner = first_column > 0 && above.size() == width && !is_numeral(above[0]);
    if (above.size() == size || has_corner) {
      layout.column_names.assign(above.last(size).begin(), above.last(size).end());
      layout.titles = layout.titles.first(layout.titles.size() - 1);
    }
  }
  const bool fits = has_plausible_names(layout) &&
                    std::all_of(layout.titles.begin(), layout.titles.end(), is_title);
  return fits ? std::optional(layout) : std::nullopt;
}

std::optional<Layout> find_layout(const Table& table) {
  if (table.rows.empty()) return std::nullopt;
  const std::optional<Layout> named = try_layout(table.rows, 1);
  return named ? named : try_layout(table.rows, 0);
}

[[noreturn]] void fail_not_square(const Table& table, GraphBuilder& builder) {
  if (table.rows.empty()) builder.fail("the file has no rows");
  const std::size_t width = table.rows[(table.rows.size() - 1) / 2].cells.size();
  for (const TableRow& row : table.rows) {
    builder.at_line(row.line);
    if (&row == table.rows.data() && is_title(row)) continue;
    if (row.cells.size() != width) {
      builder.fail(fmt::format("this row of the matrix has {} cells, where others have {}",
                               row.cells.size(), width));
    }
    const auto word = std::find_if_not(row.cells.begin() + 1, row.cells.end(), is_entry);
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
  for (const std::string& name : names) builder.declare(name);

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

}  // namespace

bool looks_like_matrix(const Table& table) {
  const std::optional<Layout> layout = find_layout(table);
  if (!layout) {
    // Wide rows of numbers are a damaged matrix, and its reader can say where.
    if (table.rows.empty()) return false;
    const auto& cells = table.rows[(table.rows.size() - 1) / 2].cells;
    return cells.size() > 4 && std::all_of(cells.begin() + 2, cells.end(), is_entry);
  }
  const std::size_t size = layout->body.size();
  if (size > 3 || (size > 1 && layout->shared_names() == size)) return true;
  for (std::size_t k = 0; k < size; ++k) {
    if (!is_zero(layout->body[k].cells[layout->first_column + k])) return false;
  }
  // A name and a 0 are an edge to node 0 rather than a matrix of one.
  return size > 1 || layout->first_column == 0;
}

void read_matrix_table(const Table& table, GraphBuilder& builder) {
  const std::optional<Layout> layout = find_layout(table);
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
