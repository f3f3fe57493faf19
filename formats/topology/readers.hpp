#pragma once

#include <string_view>

#include "formats/topology/builder.hpp"

// One reader a format. Each takes decoded text, fills the builder, and throws InputError.
// A `looks_like` function is true only of text that can hardly be anything else.
namespace nashnet {

bool looks_like_dot(std::string_view text);
void read_dot(std::string_view text, GraphBuilder& builder);

bool looks_like_graphml(std::string_view text);
void read_graphml(std::string_view text, GraphBuilder& builder);

bool looks_like_gexf(std::string_view text);
void read_gexf(std::string_view text, GraphBuilder& builder);

bool looks_like_gdf(std::string_view text);
void read_gdf(std::string_view text, GraphBuilder& builder);

bool looks_like_tgf(std::string_view text);
void read_tgf(std::string_view text, GraphBuilder& builder);

bool looks_like_ucinet_dl(std::string_view text);
void read_ucinet_dl(std::string_view text, GraphBuilder& builder);

bool looks_like_matpower(std::string_view text);
void read_matpower(std::string_view text, GraphBuilder& builder);
/// The same from a MAT-file; false if that holds no case.
bool read_matpower_binary(std::string_view bytes, GraphBuilder& builder);

bool looks_like_tntp(std::string_view text);
void read_tntp(std::string_view text, GraphBuilder& builder);

/// Lines such as `(1,2) 0.5`, as MATLAB, Octave and SciPy print a sparse matrix.
bool looks_like_sparse_display(std::string_view text);
void read_sparse_display(std::string_view text, GraphBuilder& builder);

bool looks_like_gml(std::string_view text);
void read_gml(std::string_view text, GraphBuilder& builder);

bool looks_like_matrix_market(std::string_view text);
void read_matrix_market(std::string_view text, GraphBuilder& builder);

bool looks_like_pajek(std::string_view text);
void read_pajek(std::string_view text, GraphBuilder& builder);

bool looks_like_node_link(std::string_view text);
void read_node_link(std::string_view text, GraphBuilder& builder);

bool looks_like_adjacency_list(std::string_view text);
/// Lines such as `1: 2 3`, or a Python dict of lists.
bool looks_like_colon_list(std::string_view text);
void read_adjacency_list(std::string_view text, GraphBuilder& builder);

/// Lines such as `a -> b 0.5`.
bool looks_like_arrow_list(std::string_view text);
void read_arrow_list(std::string_view text, GraphBuilder& builder);

/// Rows of cells: as an edge list, as a matrix, or as whichever of the two their shape says.
void read_edges(std::string_view text, GraphBuilder& builder);
void read_matrix(std::string_view text, GraphBuilder& builder);
void read_edges_or_matrix(std::string_view text, GraphBuilder& builder);

}  // namespace nashnet
