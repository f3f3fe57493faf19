// Recognizes the headers, row names and totals that pandas, R and spreadsheets add to a graph.

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table_layout.hpp"
#include "formats/topology/columns.hpp"
#include "formats/topology/tables.hpp"

namespace nashnet {
namespace {

using Rows = std::span<const TableRow>;

/// Every row must have the column.
std::set<std::string_view> values_in(Rows rows, std::size_t column) {
  std::set<std::string_view> values;
  for (const TableRow& row : rows) values.insert(row.cells[column]);
  return values;
}

std::ptrdiff_t count_filled(const TableRow& row) {
  return std::ssize(row.cells) - std::ranges::count(row.cells, "");
}

/// A node may be called Total, but then it is in other rows too, or its row is no sum.
bool ends_with_total_row(Rows rows) {
  if (rows.size() < 3) return false;
  const TableRow& last = rows.back();
  const auto is_number_or_empty = [](const std::string& cell) {
    return cell.empty() || is_numeral(cell);
  };
  if (!is_summary_label(last.cells[0]) ||
      !std::all_of(last.cells.begin() + 1, last.cells.end(), is_number_or_empty)) {
    return false;
  }
  const auto names_it = [&](const TableRow& row) {
    return std::ranges::count(row.cells, last.cells[0]) > 0;
  };
  if (std::any_of(rows.begin() + 1, rows.end() - 1, names_it)) return false;
  return (!names_it(rows[0]) && count_filled(last) < count_filled(rows[rows.size() - 2])) ||
         (last.cells.size() > 3 && last_row_is_sum(rows.subspan(1), 1));
}

/// A labelled matrix with one column too many.
bool ends_with_total_column(const Table& table) {
  const std::size_t width = table.rows.size() + 1;
  const auto is_full = [&](const TableRow& row) { return row.cells.size() == width; };
  return width > 3 && std::ranges::all_of(table.rows, is_full) &&
         is_summary_label(table.rows[0].cells.back()) && !declares_edges(table);
}

}  // namespace

void drop_totals(Table& table, GraphBuilder& builder) {
  if (ends_with_total_row(table.rows)) {
    builder.notice(fmt::format("the row {} on line {} was left out as a total",
                               excerpt(table.rows.back().cells[0]), table.rows.back().line));
    table.rows.pop_back();
  }
  if (ends_with_total_column(table)) {
    builder.notice(
        fmt::format("the column {} was left out as a total", excerpt(table.rows[0].cells.back())));
    for (TableRow& row : table.rows) row.cells.pop_back();
    std::erase_if(table.rows, [](const TableRow& row) { return count_filled(row) == 0; });
  }
}

void mark_row_names(Table& table) {
  if (table.delimiter != ' ' && table.delimiter != '\t') return;
  if (!has_unheaded_first_column(table.rows)) return;
  const std::vector<std::string>& header = table.rows[0].cells;
  if (!columns_named(header).has_both_ends() &&
      !(header.size() == 3 && is_default_header(header))) {
    return;
  }
  const Rows body = Rows(table.rows).subspan(1);
  // Under `from to`, the rows could as well be a ring whose weights have no heading.
  if (is_numbered(body) && (header.size() > 2 || values_in(body, 1) == values_in(body, 2))) {
    add_corner_cell(table);
  }
}

bool starts_with_default_header(const Table& table, GraphBuilder& builder) {
  if (table.rows.size() < 2 || table.rows[0].cells.size() < 2) return false;
  const std::span<const std::string> first = table.rows[0].cells;
  const Rows body = Rows(table.rows).subspan(1);
  if (std::ranges::any_of(body,
                          [&](const TableRow& row) { return row.cells.size() != first.size(); }))
    return false;
  if (first[0].empty()) return first.size() > 2 && is_default_header(first.subspan(1));
  if (!is_default_header(first) || declares_edges(table)) return false;

  const std::set<std::string_view> senders = values_in(body, 0);
  const std::set<std::string_view> listeners = values_in(body, 1);
  if (std::ranges::none_of(senders, is_numeral) && std::ranges::none_of(listeners, is_numeral))
    return true;
  if (detect_kind(table, false) == TableKind::kMatrix && table.rows.size() == first.size())
    return false;
  if (has_float_column(body)) return true;
  if (body.size() == first.size() && detect_kind(table, true) == TableKind::kMatrix &&
      (first.size() > 2 ||
       !std::ranges::all_of(listeners, [](auto name) { return parse_count(name).has_value(); }))) {
    return true;
  }
  if (table.delimiter == ' ' || first.size() > 3) return false;
  // As an edge it would bring in a node 0 that nobody can reach.
  if (senders == listeners && !senders.contains("0") && !builder.options().undirected) return true;

  builder.at_line(table.rows[0].line);
  const auto is_same_edge = [](const TableRow& row) {
    return row.cells[0] == "0" && row.cells[1] == "1";
  };
  if (std::ranges::any_of(body, is_same_edge)) {
    builder.fail(
        "this line could be the header that pandas writes, or a second edge from 0 to 1; set "
        "`header: true` or `header: false` (--header)");
  }
  builder.notice(
      fmt::format("line {} was read as an edge; if it is the header that pandas writes, set "
                  "`header: true` (--header true)",
                  table.rows[0].line));
  return false;
}

}  // namespace nashnet
