#pragma once

#include <fmt/core.h>

#include "formats/topology/topology.hpp"
#include "tests/support/refuses.hpp"

namespace nashnet {

inline Topology parse(std::string_view text, TopologyOptions options = {}) {
  if (options.file.empty()) options.file = "graph.txt";
  return parse_topology(std::string(text), options);
}

/// "a>b b>c:2" for an arrow from a to b, and one of weight 2 from b to c.
inline std::string arrows_of(const Digraph& graph) {
  std::string arrows;
  for (const auto& [sender, listener, weight] : graph.arrows()) {
    arrows += fmt::format("{}{}>{}", arrows.empty() ? "" : " ", graph.names()[sender],
                          graph.names()[listener]);
    if (weight != 1) arrows += fmt::format(":{}", weight);
  }
  return arrows;
}

inline std::string arrows_in(std::string_view text, const TopologyOptions& options = {}) {
  return arrows_of(parse(text, options).graph);
}

inline void expect_refused(std::string_view text, std::string_view words,
                           const std::string& file = "g.txt") {
  EXPECT_TRUE(refuses([&] { parse(text, {.file = file}); }, words)) << text.substr(0, 200);
}

}  // namespace nashnet
