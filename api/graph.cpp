#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <optional>

#include "api/tools.hpp"
#include "core/error.hpp"
#include "core/graph/generators.hpp"
#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kTableRows = 20;

/// What only a strongly connected graph has.
struct Mixing {
  bool balanced = false;
  std::size_t diameter = 0;
  Vector xi;
  double lambda2 = 0;
};

struct Description {
  Topology topology;
  std::size_t components = 0;
  std::size_t largest_component = 0;
  std::optional<Mixing> mixing;
  std::vector<std::string> warnings;
};

Description describe(const TopologyOptions& source) {
  Description result{read_topology(source)};
  const Digraph& graph = result.topology.graph;
  std::vector<std::string>& conventions = result.topology.conventions;
  conventions.insert(
      conventions.begin(),
      {"a -> b means that b hears a", "players are numbered in the natural order of their names"});
  const auto components = strong_components(graph);
  result.components = components.size();
  result.largest_component = components.front().size();
  if (components.size() > 1) {
    result.warnings = {"the graph is not strongly connected: " + connectivity_problem(graph)};
    return result;
  }
  Mixing& mixing =
      result.mixing.emplace(Mixing{is_balanced(graph), diameter(graph), left_null_vector(graph)});
  mixing.lambda2 = lambda2(graph, mixing.xi);
  result.warnings = slowness_warnings(graph, mixing.xi, mixing.lambda2);
  return result;
}

std::string as_json_text(const Description& description) {
  const auto& [graph, format, notices, conventions] = description.topology;
  nlohmann::ordered_json document{{"format", format},
                                  {"nodes", graph.size()},
                                  {"edges", graph.arrows().size()},
                                  {"strongly_connected", description.mixing.has_value()},
                                  {"components", description.components},
                                  {"largest_component", description.largest_component},
                                  {"conventions", conventions},
                                  {"notices", notices},
                                  {"warnings", description.warnings},
                                  {"players", graph.names()}};
  if (const auto& mixing = description.mixing) {
    document["balanced"] = mixing->balanced;
    document["diameter"] = mixing->diameter;
    document["diameter_is_exact"] = graph.size() <= kLargestExactDiameter;
    document["lambda2"] = mixing->lambda2;
    // Appended directly: inserting by key would search all earlier names each time.
    nlohmann::ordered_json::object_t xi;
    xi.reserve(graph.size());
    for (PlayerIndex player = 0; player < graph.size(); ++player) {
      xi.emplace_back(graph.names()[player], mixing->xi[player]);
    }
    document["xi"] = std::move(xi);
  }
  return document.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

std::string weight_range(const Digraph& graph) {
  if (graph.arrows().empty()) return "none";
  const auto [least, most] =
      std::minmax_element(graph.arrows().begin(), graph.arrows().end(),
                          [](const Arrow& a, const Arrow& b) { return a.weight < b.weight; });
  return least->weight == most->weight ? fmt::format("all {:g}", most->weight)
                                       : fmt::format("{:g} to {:g}", least->weight, most->weight);
}

std::string player_table(const Description& description) {
  const Digraph& graph = description.topology.graph;
  const std::size_t shown = std::min(graph.size(), kTableRows);
  std::size_t width = 6;
  for (PlayerIndex player = 0; player < shown; ++player) {
    width = std::max(width, graph.names()[player].size());
  }
  const auto row = [&](auto number, auto name, auto hears, auto heard_by, const std::string& xi) {
    return fmt::format("{:>3}  {:<{}}  {:>5}  {:>8}{}{}\n", number, name, width, hears, heard_by,
                       description.mixing ? "  " : "", description.mixing ? xi : "");
  };
  std::string text = row("i", "player", "hears", "heard by", "xi");
  for (PlayerIndex player = 0; player < shown; ++player) {
    text += row(player + 1, graph.names()[player], graph.in_neighbours(player).size(),
                graph.listeners(player).size(),
                description.mixing ? fmt::format("{:.6g}", description.mixing->xi[player]) : "");
  }
  if (shown < graph.size()) {
    text += fmt::format("     and {} more; --json lists them all\n", graph.size() - shown);
  }
  return text;
}

std::string as_plain_text(const Description& description) {
  const Topology& topology = description.topology;
  std::string text;
  const auto line = [&](std::string_view label, const auto& value) {
    text += fmt::format("{:<20}{}\n", label, value);
  };
  line("format", topology.format);
  line("nodes", topology.graph.size());
  line("arrows", topology.graph.arrows().size());
  line("weights", weight_range(topology.graph));
  if (const auto& mixing = description.mixing) {
    line("strongly connected", "yes");
    line("balanced", mixing->balanced ? "yes" : "no");
    line("diameter",
         fmt::format("{}{}", mixing->xi.size() <= kLargestExactDiameter ? "" : "at least ",
                     mixing->diameter));
    line("lambda2", fmt::format("{:.6g}", mixing->lambda2));
  } else {
    line("strongly connected", fmt::format("no: {} components, the largest of size {}",
                                           description.components, description.largest_component));
  }
  for (std::size_t k = 0; k < topology.conventions.size(); ++k) {
    line(k == 0 ? "conventions" : "", topology.conventions[k]);
  }
  return text + '\n' + player_table(description);
}

void log_notices(const TopologyOptions& source, const Topology& topology, Logger& log) {
  for (const std::string& notice : topology.notices) {
    log.info("{}: {}", source.file.string(), notice);
  }
}

auto writer_for(const std::string& to) {
  const std::string format = lower_case(to);
  if (is_one_of(format, {"", "dot", "gv"})) return &to_dot;
  if (is_one_of(format, {"edges", "edgelist", "edge-list"})) return &to_edge_list;
  throw InputError(fmt::format("cannot write {}; choose dot or edges", excerpt(to)));
}

}  // namespace

std::string graph_info(const TopologyOptions& source, bool as_json, Logger& log) {
  const Description description = describe(source);
  log_notices(source, description.topology, log);
  for (const std::string& warning : description.warnings) log.warn("{}", warning);
  return as_json ? as_json_text(description) : as_plain_text(description);
}

std::string graph_make(const GraphRecipe& recipe, const std::string& to) {
  return writer_for(to)(make_graph(recipe.kind, recipe.nodes, recipe.seed));
}

std::string graph_convert(const TopologyOptions& source, const std::string& to, Logger& log) {
  const auto write = writer_for(to);
  const Topology topology = read_topology(source);
  log_notices(source, topology, log);
  return write(topology.graph);
}

}  // namespace nashnet
