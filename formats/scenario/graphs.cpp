#include "formats/scenario/graphs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/graph/structure.hpp"
#include "formats/scenario/options.hpp"
#include "formats/scenario/settings.hpp"
#include "formats/topology/topology.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxSwaps = 1'000;

TopologyOptions read_options(const Field& keys) {
  TopologyOptions options{.unit_weights = keys["unit_weights"].flag(),
                          .largest_component = keys["largest_component"].flag(),
                          .undirected = keys["undirected"].flag()};
  if (const Field rows = keys["matrix_rows"]) {
    options.matrix_rows =
        rows.choice({"senders", "listeners"}) == 0 ? MatrixRows::kSenders : MatrixRows::kListeners;
  }
  return options;
}

/// `keys` has the `file` and the keys for reading that one file.
TopologyOptions for_file(const Field& keys, TopologyOptions options, const Inputs& inputs) {
  options.file = inputs.locate(keys["file"]);
  if (keys["format"] && !keys["format"].is_word("auto")) options.format = keys["format"].text();
  options.data = read_data_options(keys);
  return options;
}

Field topology_keys(const Field& section) {
  Field keys = section.as(Section::kTopology);
  if (!keys["file"]) {
    section.fail("name the file that says who hears whom, as in 'topology: network.dot'");
  }
  return keys;
}

/// Afterwards `keys` describe the copy.
Digraph read_graph(const Field& keys, const TopologyOptions& common, const std::string& copy,
                   Inputs& inputs) {
  const TopologyOptions options = for_file(keys, common, inputs);
  const std::optional<std::string> text = std::exchange(inputs.topology_text, std::nullopt);
  Topology topology = text ? parse_topology(*text, options) : read_topology(options);
  require_strongly_connected(topology.graph, options.file);
  for (std::string& notice : topology.notices) {
    if (std::ranges::count(inputs.notices, notice) == 0)
      inputs.notices.push_back(std::move(notice));
  }

  inputs.copies[copy] = to_dot(topology.graph);
  keys["file"].node().set_text(copy);
  if (keys["format"]) keys["format"].node().set_text("auto");
  return std::move(topology.graph);
}

}  // namespace

TopologyOptions read_topology_options(const Field& section, const Inputs& inputs) {
  const Field keys = topology_keys(section);
  return for_file(keys, read_options(keys), inputs);
}

void read_graphs(const Field& section, Inputs& inputs, Scenario& scenario) {
  const Field keys = topology_keys(section);
  const TopologyOptions options = read_options(keys);
  inputs.ignores_unknown_players = options.largest_component;
  scenario.graph = read_graph(keys, options, "topology.dot", inputs);

  const std::vector<Field> items = keys["schedule"].items();
  if (items.size() > kMaxSwaps) {
    keys["schedule"].fail(
        fmt::format("this has more than the limit of {} swaps; use repeat_every", kMaxSwaps));
  }
  std::vector<Swap>& swaps = scenario.schedule.swaps;
  const auto first_free_round = [&] { return swaps.empty() ? 1 : swaps.back().round + 1; };
  for (const Field& item : items) {
    const Field swap = item.as(Section::kSwap);
    const Round round = read_rounds(swap["round"]);
    if (round < first_free_round()) swap["round"].fail("list the swaps in rising order of round");
    const std::string copy = fmt::format("topology-from-{}.dot", round);
    swaps.push_back({round, read_graph(swap, options, copy, inputs)});
    if (const auto mismatch = player_mismatch(scenario.graph, swaps.back().graph)) {
      swap["file"].fail(*mismatch + "; a swap must keep the same players");
    }
    erase_data_options(swap.node());
  }
  if (const Field period = keys["repeat_every"]) {
    if (swaps.empty()) period.fail("there is nothing to repeat; add a schedule");
    scenario.schedule.repeat_every = read_rounds(period, first_free_round());
  }
  // The copies are DOT.
  erase_data_options(section.node());
  section.node().erase("matrix_rows");
}

}  // namespace nashnet
