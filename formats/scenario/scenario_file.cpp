#include "formats/scenario/scenario_file.hpp"

#include <utility>

#include "core/error.hpp"
#include "core/method/registry.hpp"
#include "formats/scenario/game_reader.hpp"
#include "formats/scenario/graphs.hpp"
#include "formats/scenario/notation.hpp"
#include "formats/scenario/options.hpp"
#include "formats/scenario/settings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

Node read_document(const ScenarioSource& source) {
  Node document = parse_document(
      {.name = source.file.string(),
       .text = source.text ? *source.text : read_text(source.file, kMaxDocumentBytes)});
  if (const Field root(document); root && !root.is_map()) {
    root.fail_expecting("a scenario, with the keys 'topology:' and 'game:' (see nashnet init)");
  }
  expand_short_forms(document);
  if (source.topology) replace_topology(document, *source.topology);
  for (const std::string& setting : source.settings) apply_setting(document, setting);
  return document;
}

Aggregate need_for_sums(const Field& method) {
  for (const MethodKindPtr& kind : method_kinds()) {
    if (!kind->reads_only_sums()) continue;
    if (!method["name"]) return Aggregate::kIfLarge;
    if (method["name"].is_word(kind->name())) return Aggregate::kAlways;
  }
  return Aggregate::kNever;
}

[[noreturn]] void rethrow_with_assumptions(const InputError& error, const Inputs& inputs) {
  std::string message = error.what();
  for (const std::string& assumption : inputs.assumptions) message += "\n    note: " + assumption;
  throw InputError(message);
}

}  // namespace

LoadedScenario load_scenario(const ScenarioSource& source, Logger* log) {
  const Phase reading(log, "reading the scenario and its topology");
  Node document = read_document(source);
  const Field keys = Field(document).as(Section::kScenario);
  Inputs inputs{.folder = source.file.parent_path(),
                .topology_text = source.topology_text,
                .supplied = source.supplied,
                .log = log};

  Scenario scenario;
  if (keys["title"]) scenario.title = keys["title"].text();
  scenario.stop = read_stop(keys["stop"]);
  scenario.runtime = read_runtime(keys["runtime"]);
  read_graphs(keys["topology"], inputs, scenario);
  scenario.network = read_network(keys["network"], scenario.graph.names(), inputs);
  split_spaced_lists(keys["game"]);
  replace_null_bounds(keys["game"], inputs.notices);
  try {
    scenario.game = read_game(keys["game"], scenario.graph, inputs, need_for_sums(keys["method"]));
  } catch (const InputError& error) {
    rethrow_with_assumptions(error, inputs);
  }
  scenario.method = read_method(keys["method"], scenario, inputs.notices);

  inputs.copies["scenario.yaml"] = to_yaml(document);
  return {std::move(scenario), std::move(inputs.notices), std::move(inputs.copies)};
}

TopologyOptions first_topology(const ScenarioSource& source) {
  Node document = read_document(source);
  return read_topology_options(Field(document).as(Section::kScenario)["topology"],
                               {.folder = source.file.parent_path()});
}

PlayerCost load_private_cost(const std::filesystem::path& file, const PrivateContext& context) {
  Node document =
      parse_document({.name = file.string(), .text = read_text(file, kMaxDocumentBytes)});
  split_spaced_lists(Field(document));
  Inputs inputs{.folder = file.parent_path()};
  return read_cost_file(Field(document), context, inputs);
}

}  // namespace nashnet
