#include "tests/fuzz/probes.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "formats/scenario/notation.hpp"
#include "formats/scenario/parameter_file.hpp"
#include "formats/scenario/parameter_order.hpp"
#include "formats/text/text_file.hpp"
#include "formats/topology/topology.hpp"

namespace nashnet {
namespace {

bool is_same(const Value& one, const Value& other) {
  return one.number == other.number && std::ranges::equal(one.entries, other.entries, is_same);
}

}  // namespace

void probe_topology(std::string_view bytes) {
  Digraph graph;
  std::vector<std::string> written;
  try {
    graph = parse_topology(std::string(bytes), {.file = "graph"}).graph;
    written.push_back(to_dot(graph));
    written.push_back(to_edge_list(graph));
  } catch (const InputError&) {
    // A refusal is a right answer.
  }
  for (const std::string& text : written) {
    const Digraph again = parse_topology(text, {.file = "written"}).graph;
    if (again.names() != graph.names() || again.arrows() != graph.arrows()) {
      throw std::logic_error("this reads back as another graph:\n" + text);
    }
  }
}

void probe_table(std::string_view bytes) {
  const auto read = [](const std::string& content) {
    Scope scope({"1", "2", "north"});
    ParameterFile file = parse_parameter_file(content, "table", {}, scope);
    return std::pair(parameter_value(file, {}, scope), std::move(file.copy));
  };
  std::pair<Value, std::string> first;
  try {
    first = read(std::string(bytes));
  } catch (const InputError&) {
    return;
  }
  if (!is_same(read(first.second).first, first.first)) {
    throw std::logic_error("the stored copy reads as other numbers:\n" + first.second);
  }
}

void probe_scenario(std::string_view bytes) {
  try {
    Node game =
        parse_document({.name = "game", .text = decode_text(std::string(bytes), "game").text});
    std::vector<std::string> notices;
    split_spaced_lists(Field(game));
    replace_null_bounds(Field(game), notices);
    in_dependency_order(Field(game)["parameters"].entries());
  } catch (const InputError&) {
    // A refusal is a right answer.
  }
}

}  // namespace nashnet
