#include "formats/topology/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "formats/text/literal.hpp"
#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"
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
    const std::string& name = row.cells.back();
    return !is_numeral(name) && !is_one_of(lower_case(name), {"true", "false"}) &&
           names.erase(name) == 1;
  });
}

bool is_square_of_numbers(const Table& table) {
  return !table.rows.empty() &&
         std::all_of(table.rows.begin(), table.rows.end(), [&](const TableRow& row) {
           return row.cells.size() == table.rows.size() &&
                  std::all_of(row.cells.begin(), row.cells.end(), is_numeral);
         });
}

/// R calls unnamed columns V1, V2, V3, whether they hold edges or a matrix.
bool has_r_default_header(const Table& table) {
  if (table.rows.empty()) return false;
  const std::vector<std::string>& cells = table.rows[0].cells;
  const std::size_t columns = cells.size() - (cells[0].empty() ? 1 : 0);
  return table.rows.size() == columns + 1 && cells.back() == "V" + std::to_string(columns);
}

TableKind choose_kind(const Table& table, std::optional<bool> header, GraphBuilder& builder) {
  const TableKind kind = detect_kind(table, header);
  if (kind == TableKind::kUnknown) {
    builder.at_line(table.rows[0].line);
    builder.fail(
        "this square table could be a matrix with self-weights or a list of edges; set "
        "`format: matrix` or `format: edges` (--format)");
  }
  if (table.rows.size() <= 3 && is_square_of_numbers(table)) {
    builder.notice(
        kind == TableKind::kMatrix
            ? "this square table was read as a matrix; if it lists edges, set `format: edges`"
            : "this square table was read as a list of edges; if it is a matrix, set `format: "
              "matrix`");
  }
  return kind;
}

void read_rows(Table table, TableKind kind, std::optional<bool> header, GraphBuilder& builder) {
  if (has_names_last(table)) move_column_first(table, table.rows.size() - 1);
  const bool is_certain =
      kind != TableKind::kUnknown || (!has_r_default_header(table) && declares_edges(table));
  if (kind == TableKind::kUnknown) {
    kind = is_certain ? TableKind::kEdges : choose_kind(table, header, builder);
  }
  builder.set_format(kind == TableKind::kMatrix ? "matrix" : "edges");
  if (kind == TableKind::kMatrix) return read_matrix_table(table, header, builder);
  read_edge_table(std::move(table), header, is_certain, builder);
}

void read_text_rows(std::string_view text, TableKind kind, GraphBuilder& builder) {
  const DataOptions& options = builder.options().data;
  if (kind != TableKind::kEdges && looks_like_sparse_display(text)) {
    builder.set_format("matrix");
    return read_sparse_display(text, builder);
  }
  if (kind != TableKind::kMatrix && looks_like_arrow_list(text)) {
    builder.set_format("edges");
    return read_arrow_list(text, builder);
  }
  if (std::optional<Table> bracketed = read_literal(text, builder.file())) {
    return read_rows(std::move(*bracketed), kind, options.header, builder);
  }
  if (kind == TableKind::kUnknown && looks_like_colon_list(text)) {
    builder.set_format("adjlist");
    return read_adjacency_list(text, builder);
  }
  read_cells(read_table(text, builder.file(), options.decimal), kind, builder);
}

}  // namespace

void read_cells(Table table, TableKind kind, GraphBuilder& builder) {
  for (const TableRow& title : table.titles) {
    builder.at_line(title.line);
    builder.counted_notice("lines above the table were skipped as titles");
  }
  if (auto notice = table.decimal_notice()) builder.notice(std::move(*notice));
  drop_totals(table, builder);
  mark_row_names(table);
  std::optional<bool> header = builder.options().data.header;
  if (!header && starts_with_default_header(table, builder)) header = true;
  read_rows(std::move(table), kind, header, builder);
}

void read_array(const NumericArray& array, TableKind kind, GraphBuilder& builder) {
  const bool is_square = array.rows == array.columns;
  if (is_square && kind != TableKind::kEdges) {
    if (array.rows <= 3 && kind == TableKind::kUnknown &&
        detect_kind(array.to_table(), false) == TableKind::kEdges) {
      builder.notice(
          "this square array was read as a matrix; if it lists edges, set `format: edges`");
    }
    builder.declare_numbered(array.rows);
    for (const auto& [row, column, value] : array.nonzeros) {
      builder.at_line(row + 1);
      builder.entry(row, column, value);
    }
    return;
  }
  const auto is_node_number = [](const NumericArray::Entry& entry) {
    return entry.column > 1 || entry.value == std::floor(entry.value);
  };
  const bool has_edge_shape =
      array.columns > 1 && (array.columns <= 3 || kind == TableKind::kEdges);
  if (kind == TableKind::kMatrix || !has_edge_shape ||
      !std::ranges::all_of(array.nonzeros, is_node_number)) {
    fail_in(array.file, fmt::format("the array is {} by {}; save a square matrix, or a row of "
                                    "`sender listener weight` for each edge",
                                    array.rows, array.columns));
  }
  read_edge_table(array.to_table(), false, true, builder);
}

void read_edges(std::string_view text, GraphBuilder& builder) {
  read_text_rows(text, TableKind::kEdges, builder);
}

void read_matrix(std::string_view text, GraphBuilder& builder) {
  read_text_rows(text, TableKind::kMatrix, builder);
}

void read_edges_or_matrix(std::string_view text, GraphBuilder& builder) {
  read_text_rows(text, TableKind::kUnknown, builder);
}

}  // namespace nashnet
