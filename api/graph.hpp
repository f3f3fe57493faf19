#pragma once

#include <cstdint>
#include <string>

#include "core/logger.hpp"
#include "formats/topology/topology.hpp"

namespace nashnet {

struct GraphRecipe {
  std::string kind;
  std::size_t nodes = 0;
  std::uint64_t seed = 1;
};

/// Each returns what the command prints. `to` is "dot" or "edges".
std::string graph_info(const TopologyOptions& source, bool as_json, Logger& log);
std::string graph_make(const GraphRecipe& recipe, const std::string& to);
std::string graph_convert(const TopologyOptions& source, const std::string& to, Logger& log);

}  // namespace nashnet
