#include "formats/topology/tables.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "formats/text/numerals.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

/// Whether this is a matrix with the names of its rows at the right.
bool has_names_last(const Table& table) {
  const std::size_t size = table.rows.size();
  const auto is_full = [size](const TableRow& row) { return row.cells.size() == size; };
  if (size < 3 || !std::ranges::all_of(table.rows, is_full)) return false;
  const std::vector<std::string>& header = table.rows[0].cells;
  std::set<std::string> names(header.begin(), header.end() - 1);
  return std::all_of(table.rows.begin() + 1, table.rows.end(), [&](const TableRow& row) {
    return !is_numeral(row.cells.back()) && names.erase(row.cells.back()) == 1;
  });
}

Table rows_of(std::string_view text, GraphBuilder& builder) {
  std::optional<Table> bracketed = read_bracketed_rows(text, builder);
  Table table = bracketed ? std::move(*bracketed) : read_table(text, builder.file());
  for (const TableRow& title : table.titles) {
    builder.at_line(title.line);
    builder.counted_notice("lines above the table were skipped as titles");
  }
  if (has_names_last(table)) move_column_first(table, table.rows.size() - 1);
  return table;
}

bool is_square_of_numbers(const Table& table) {
  return !table.rows.empty() &&
         std::all_of(table.rows.begin(), table.rows.end(), [&](const TableRow& row) {
           return row.cells.size() == table.rows.size() &&
                  std::all_of(row.cells.begin(), row.cells.end(), is_numeral);
         });
}

}  // namespace

void read_edges(std::string_view text, GraphBuilder& builder) {
  if (looks_like_arrow_list(text)) return read_arrow_list(text, builder);
  read_edge_table(rows_of(text, builder), true, builder);
}

void read_matrix(std::string_view text, GraphBuilder& builder) {
  read_matrix_table(rows_of(text, builder), builder);
}

void read_edges_or_matrix(std::string_view text, GraphBuilder& builder) {
  builder.set_format("edges");
  if (looks_like_arrow_list(text)) return read_arrow_list(text, builder);
  Table table = rows_of(text, builder);
  if (declares_edges(table)) return read_edge_table(std::move(table), true, builder);

  const bool could_be_either = table.rows.size() <= 3 && is_square_of_numbers(table);
  if (looks_like_matrix(table)) {
    if (could_be_either) {
      builder.notice(
          "this square table has a zero diagonal and was read as a matrix; if it lists "
          "edges, set `format: edges`");
    }
    builder.set_format("matrix");
    return read_matrix_table(table, builder);
  }
  if (could_be_either) {
    builder.notice(
        "this square table was read as a list of edges; if it is a matrix, set "
        "`format: matrix`");
  }
  read_edge_table(std::move(table), false, builder);
}

}  // namespace nashnet
