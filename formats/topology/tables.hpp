#pragma once

#include <optional>
#include <string_view>

#include "formats/text/table.hpp"
#include "formats/topology/builder.hpp"

// The readers that work on rows of cells. tables.cpp chooses between them.
namespace nashnet {

/// How many rows above the data may be titles or headers.
inline constexpr std::size_t kMaxLeadingRows = 10;

/// The rows of a literal such as `A = [0 1; 1 0]` or `[[0, 1], [1, 0]]`, if the text is one.
std::optional<Table> read_bracketed_rows(std::string_view text, GraphBuilder& builder);

/// Whether a header or a comment says that the rows are edges.
bool declares_edges(const Table& table);
/// `is_certain` allows columns past the third without a header; else they suggest a broken matrix.
void read_edge_table(Table table, bool is_certain, GraphBuilder& builder);

/// Whether the rows make a square of numbers that can hardly be edges.
bool looks_like_matrix(const Table& table);
void read_matrix_table(const Table& table, GraphBuilder& builder);

}  // namespace nashnet
