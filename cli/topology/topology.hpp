#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/graph/digraph.hpp"

namespace nashnet {

enum class MatrixRows : std::uint8_t { kUnstated, kSenders, kListeners };

/// The scenario's `topology` keys.
struct TopologyOptions {
  std::filesystem::path file;
  std::string format;  ///< Empty: told from the extension and the content.
  MatrixRows matrix_rows = MatrixRows::kUnstated;
  bool unit_weights = false;
  bool largest_component = false;
};

struct Topology {
  Digraph graph;
  std::string format;
  std::vector<std::string> notices;  ///< What was dropped, merged or assumed.
};

/// Throws InputError, naming the file and the line.
Topology read_topology(const TopologyOptions& options);

/// Throws InputError, saying who cannot reach whom, unless `graph` is strongly connected.
void require_strongly_connected(const Digraph& graph, const std::filesystem::path& file);

/// DOT that reads back as the same graph, bit for bit.
std::string to_dot(const Digraph& graph);

}  // namespace nashnet
