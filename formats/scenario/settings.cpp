#include "formats/scenario/settings.hpp"

#include <fmt/core.h>

#include <utility>
#include <vector>

#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxKeyParts = 8;

std::vector<std::string_view> split_key(std::string_view key) {
  std::vector<std::string_view> parts;
  while (true) {
    // A player's name may hold dots, as a host's does.
    const bool is_player = parts.size() == 2 && parts[0] == "game" && parts[1] == "players";
    const std::size_t dot = is_player ? key.rfind('.') : key.find('.');
    parts.push_back(trim(key.substr(0, dot)));
    if (dot == std::string_view::npos) return parts;
    key.remove_prefix(dot + 1);
  }
}

}  // namespace

void expand_short_forms(Node& scenario) {
  for (const auto& [section, key] : {std::pair{"topology", "file"}, std::pair{"method", "name"}}) {
    Node* map = scenario.find(section);
    if (map == nullptr || map->kind != Node::Kind::kScalar) continue;
    map->entry(key).set_text(std::exchange(map->text, {}));
  }
}

void erase_data_options(Node& keys) {
  for (const char* key : {"sheet", "variable", "header", "decimal"}) keys.erase(key);
}

void replace_topology(Node& scenario, const std::filesystem::path& file) {
  Node& topology = scenario.entry("topology");
  if (topology.kind == Node::Kind::kList) return;
  topology.erase("format");  // It described the file that is replaced.
  erase_data_options(topology);
  Node& entry = topology.entry("file");
  entry.set_text(file.string());
  entry.origin = std::make_shared<Origin>(Origin{.name = kTopologyOption, .is_file = false});
}

void apply_setting(Node& scenario, const std::string& setting) {
  const std::size_t equals = setting.find('=');
  Origin origin{.name = fmt::format("--set {}", excerpt(setting)), .is_file = false};
  const std::vector<std::string_view> parts =
      split_key(std::string_view{setting}.substr(0, equals));
  if (equals == std::string::npos || parts.size() > kMaxKeyParts) {
    origin.fail(0, "write KEY=VALUE, as in method.step=0.1");
  }
  origin.text = setting.substr(equals + 1);
  Node value = parse_document(std::move(origin));

  Node* map = &scenario;
  for (std::size_t k = 0; k + 1 < parts.size(); ++k) {
    map = &map->entry(parts[k]);
    if (map->kind == Node::Kind::kNull) map->origin = value.origin;
    if (map->kind == Node::Kind::kScalar || map->kind == Node::Kind::kList) {
      value.origin->fail(0, fmt::format("{} has no keys below it; set it as a whole", parts[k]));
    }
  }
  // A cost takes the place of a payoff, and the other way round; parameters may have these names.
  if (map->key != "parameters" && value.kind != Node::Kind::kNull) {
    if (parts.back() == "cost") map->erase("payoff");
    if (parts.back() == "payoff") map->erase("cost");
  }
  value.key = parts.back();
  map->entry(parts.back()) = std::move(value);
  expand_short_forms(scenario);
}

}  // namespace nashnet
