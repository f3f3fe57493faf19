#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "formats/binary/array.hpp"
#include "formats/text/table.hpp"
#include "formats/topology/builder.hpp"

// The readers that work on rows of cells. tables.cpp chooses between them.
// `header` says whether the first row holds headings; if it is absent, the reader detects that.
namespace nashnet {

/// How many rows above the data may be titles or headers.
inline constexpr std::size_t kMaxLeadingRows = 10;

enum class TableKind : std::uint8_t { kUnknown, kEdges, kMatrix };

/// Reads a table from text or from a sheet, and detects its kind if that is unknown.
void read_cells(Table table, TableKind kind, GraphBuilder& builder);
/// A square array is a matrix, and any other a list of edges, unless `kind` says otherwise.
void read_array(const NumericArray& array, TableKind kind, GraphBuilder& builder);

/// Removes the totals that a spreadsheet has below and beside the data.
void drop_totals(Table& table, GraphBuilder& builder);
/// Gives a heading to the row names in an edge list that R or pandas printed without quotes.
void mark_row_names(Table& table);
/// Whether the first row is the 0, 1, 2 of pandas rather than data. Throws InputError if unsure.
bool starts_with_default_header(const Table& table, GraphBuilder& builder);

/// Whether a header or a comment says that the rows are edges.
bool declares_edges(const Table& table);
/// `is_certain` allows columns past the third without a header; else they suggest a broken matrix.
void read_edge_table(Table table, std::optional<bool> header, bool is_certain,
                     GraphBuilder& builder);

/// What the shape and the numbers say; unknown for a small square that could be either.
TableKind detect_kind(const Table& table, std::optional<bool> header);
void read_matrix_table(const Table& table, std::optional<bool> header, GraphBuilder& builder);

}  // namespace nashnet
