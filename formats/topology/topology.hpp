#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/graph/digraph.hpp"
#include "formats/text/data_options.hpp"

namespace nashnet {

enum class MatrixRows : std::uint8_t { kUnstated, kSenders, kListeners };

/// The scenario's `topology` keys.
struct TopologyOptions {
  std::filesystem::path file;
  std::string format;  ///< Empty: detected from the extension and the content.
  MatrixRows matrix_rows = MatrixRows::kUnstated;
  bool unit_weights = false;
  bool largest_component = false;
  bool undirected = false;
  DataOptions data;
};

struct Topology {
  Digraph graph;
  std::string format;
  std::vector<std::string> notices;      ///< What was dropped, merged or assumed.
  std::vector<std::string> conventions;  ///< How the file was understood where it left no doubt.
};

/// Throws InputError, naming the file and the line.
Topology read_topology(const TopologyOptions& options);
/// The same for a file's bytes; `options.file` only names it in messages.
Topology parse_topology(std::string bytes, const TopologyOptions& options);

/// Who cannot reach whom, and the fix. Empty if `graph` is strongly connected.
std::string connectivity_problem(const Digraph& graph);
/// Throws InputError, saying who cannot reach whom, unless `graph` is strongly connected.
void require_strongly_connected(const Digraph& graph, const std::filesystem::path& file);

/// DOT that reads back as the same graph, bit for bit.
std::string to_dot(const Digraph& graph);
/// One arrow a line. A player with no arrows is written as a self-loop, which reading drops.
/// Throws InputError for a name that would not read back.
std::string to_edge_list(const Digraph& graph);

}  // namespace nashnet
