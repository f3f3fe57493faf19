#include "tests/fuzz/probes.hpp"

#include <cstdlib>

#include "core/error.hpp"
#include "core/game/formula/formula_error.hpp"
#include "formats/topology/topology.hpp"
#include "tests/support/small_game.hpp"

namespace nashnet {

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

void probe_formula(std::string_view bytes) {
  std::unique_ptr<Cost> cost;
  try {
    cost = SmallGame().cost(std::string(bytes));
  } catch (const FormulaError&) {
    return;
  }
  const Vector x{0.5, -1, 2, 0};
  Vector out(x.size());
  cost->value(x);
  cost->gradient(x, std::span(out).first(1));
  cost->curvature(x, std::span(out).first(1));
  cost->jacobian(x, out);
}

}  // namespace nashnet

/// The way in for libFuzzer; see scripts/fuzz.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const bool is_formula = std::getenv("NASHNET_FUZZ_FORMULAS") != nullptr;
  const std::string bytes(data, data + size);
  is_formula ? nashnet::probe_formula(bytes) : nashnet::probe_topology(bytes);
  return 0;
}
