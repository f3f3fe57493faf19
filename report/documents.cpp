#include "report/documents.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "core/graph/spectrum.hpp"
#include "core/graph/structure.hpp"
#include "core/method/registry.hpp"
#include "report/large_run.hpp"
#include "report/released_fields.hpp"
#include "report/run_files.hpp"

namespace nashnet {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kOneLine = -1;
constexpr int kIndented = 2;

std::string dump(const Json& json, int indent = kOneLine) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

template <typename Value>
Json json_or(const std::optional<Value>& value, const Json& absent) {
  return value ? Json(*value) : absent;
}

template <typename Enum, std::size_t kCount>
const char* name_of(Enum value, const std::array<const char*, kCount>& names) {
  return names.at(static_cast<std::size_t>(value));
}

Json settings_of(const Scenario& scenario) {
  const MethodOptions& method = scenario.method;
  Json settings{{"method", method.name},
                {released::kAlpha, "auto"},
                {released::kStep, "auto"},
                {released::kBalance, "estimated"},
                {"tolerance", scenario.stop.tolerance},
                {"max_rounds", scenario.stop.max_rounds},
                {"rounds", json_or(scenario.stop.rounds, nullptr)},
                {"engine", name_of(scenario.runtime.engine, std::array{"processes", "inline"})},
                {"loss", scenario.network.loss},
                {"delay", scenario.network.delay},
                {"seed", scenario.network.seed}};
  if (const auto& chances = scenario.network.activity) {
    const auto [least, most] = std::ranges::minmax(*chances);
    settings["activity"] = least == most ? Json(least) : Json::array({least, most});
  }
  if (scenario.runtime.clock == ClockMode::kFree) settings["clock"] = "free";
  const std::array fixed{released::kAlpha, released::kStep, released::kBalance};
  for (const auto& [key, value] : method.options) {
    Json& place = std::ranges::count(fixed, key) > 0 ? settings : settings["options"];
    std::visit([&place, &key = key](const auto& given) { place[key] = given; }, value);
  }
  return settings;
}

Json player_of(const PlayerResult& player) {
  Json entry{{"name", player.name},
             {"decision", player.decision},
             {"cost", player.cost},
             {"deviation_gain", player.deviation_gain},
             {released::kXi, released::xi(player.series)}};
  if (!player.state.empty()) entry["state"] = player.state;
  for (const auto& [text, multiplier] : player.binding) {
    entry["binding"].push_back({{"constraint", text}, {"multiplier", multiplier}});
  }
  return entry;
}

/// Its last entry is the list of players, which is left empty.
Json result_of(const Summary& summary) {
  Json method{{"name", summary.method}, {released::kAlpha, nullptr}, {released::kStep, nullptr}};
  for (const auto& [name, value] : summary.settings) method[name] = value;
  Json result{{"format", run_files::kFormat},
              {"status", to_string(summary.status)},
              {"message", summary.message},
              {"rounds", summary.rounds},
              {"seconds", summary.elapsed.count()},
              {"method", method},
              {"residual", summary.residual},
              {"disagreement", summary.disagreement},
              {"error_estimate", summary.error_estimate},
              {"unchecked", summary.unchecked},
              {"restarts", summary.restarts},
              {"resumed_from", json_or(summary.resumed_from, nullptr)},
              {"messages", summary.traffic.messages},
              {"bytes", summary.traffic.bytes},
              {"dropped_messages", summary.dropped_messages},
              {"multipliers", summary.multipliers},
              {"players", Json::array()}};
  return result;
}

}  // namespace

// The players are written one by one, since a tree of them all would be a large run's peak memory.
std::string summary_json(const Summary& summary) {
  std::string text = dump(result_of(summary), kIndented);
  if (summary.players.empty()) return text + '\n';
  text.resize(text.rfind(']'));
  for (const PlayerResult& player : summary.players) {
    for (const char letter : '\n' + dump(player_of(player), kIndented)) {
      text += letter;
      if (letter == '\n') text.append(std::size_t{2} * kIndented, ' ');
    }
    text += ',';
  }
  text.pop_back();
  text += "\n  ]\n}\n";
  return text;
}

std::string overview_json(const Summary& summary, std::span<const PlayerIndex> traced) {
  constexpr std::size_t kBins = 40;
  Json overview = result_of(summary);
  for (const PlayerIndex player : traced)
    overview["players"].push_back(player_of(summary.players[player]));
  overview["total_profile"] = total_profile(summary);
  for (const Distribution& each : distributions(summary)) {
    overview["distributions"].push_back({{"name", each.name},
                                         {"low", each.values.front()},
                                         {"high", each.values.back()},
                                         {"counts", each.histogram(kBins)}});
  }
  return dump(overview) + '\n';
}

std::optional<Summary> parse_summary(std::string_view document) try {
  const Json json = Json::parse(document);
  const std::optional<Status> status = status_named(json.at("status").get<std::string>());
  if (!status) return std::nullopt;
  const auto number = [](const Json& value) {
    return value.is_null() ? kNotANumber : value.get<double>();
  };
  Summary summary{.status = *status,
                  .message = json.at("message").get<std::string>(),
                  .rounds = json.at("rounds").get<Round>()};
  for (const auto& [name, value] : json.at("method").items()) {
    if (value.is_number()) summary.settings[name] = number(value);
  }
  summary.residual = number(json.at("residual"));
  summary.disagreement = number(json.at("disagreement"));
  for (const Json& value : json.at("multipliers")) summary.multipliers.push_back(number(value));
  for (const Json& from : json.at("players")) {
    PlayerResult& player = summary.players.emplace_back();
    player.name = from.at("name").get<std::string>();
    for (const Json& value : from.at("decision")) player.decision.push_back(number(value));
    for (const Json& value : from.value("state", Json::array()))
      player.state.push_back(number(value));
    player.cost = number(from.at("cost"));
    player.series[released::kXi] = number(from.at(released::kXi));
  }
  return summary;
} catch (const Json::exception&) {
  return std::nullopt;
}

std::string description_json(const Scenario& scenario) {
  Json players = Json::array();
  for (const PlayerIndex player : traced_players(scenario.game.layout)) {
    players.push_back({{"name", scenario.graph.names()[player]},
                       {"number", player + 1},
                       {"size", scenario.game.layout.block(player).size}});
  }
  Json shared = Json::array();
  for (const Constraint& constraint : scenario.game.shared) shared.push_back(constraint.text);
  const Json description{{"format", run_files::kFormat},
                         {"title", scenario.title},
                         {"settings", settings_of(scenario)},
                         {"shared", shared},
                         {"series", method_kind(scenario.method.name)->traced_series()},
                         {"player_count", scenario.graph.size()},
                         {"has_dynamics", !scenario.game.plants.empty()},
                         {"players", players}};
  return dump(description, kIndented) + '\n';
}

std::optional<int> format_of(std::string_view document) {
  const Json json = Json::parse(document, nullptr, /*allow_exceptions=*/false);
  const bool is_ours = json.contains("format") && json["format"].is_number_integer() &&
                       json.contains("players") && json["players"].is_array();
  if (!is_ours) return std::nullopt;
  return json["format"].get<int>();
}

std::string sample_json(const Sample& sample) {
  return dump({{"round", sample.round},
               {"time", sample.time},
               {"seconds", sample.elapsed.count()},
               {"residual", sample.residual},
               {"disagreement", sample.disagreement},
               {"violation", sample.violation},
               {"xi_movement", released::xi_movement(sample)},
               {"scale", sample.scale},
               {"messages", sample.traffic.messages},
               {"bytes", sample.traffic.bytes}});
}

std::string event_json(const Event& event) {
  return dump({{"round", event.round},
               {"kind", name_of(event.kind, std::array{"gains", "swap", "recovery", "hold"})},
               {"text", event.text}});
}

std::string topology_json(Round round, const Digraph& graph) {
  Json arrows = Json::array();
  for (const Arrow& arrow : graph.arrows()) {
    arrows.push_back({arrow.sender + 1, arrow.listener + 1, arrow.weight});
  }
  const Json xi = is_strongly_connected(graph) ? Json(left_null_vector(graph)) : Json();
  return dump({{"round", round}, {"xi", xi}, {"arrows", arrows}});
}

std::string json_string(std::string_view text) { return dump(text); }

std::string valid_utf8(std::string_view text) {
  const auto is_ascii = [](unsigned char byte) { return byte < 0x80; };
  if (std::ranges::all_of(text, is_ascii)) return std::string(text);
  const std::string quoted = json_string(text);
  return Json::parse(std::string_view{quoted}).get<std::string>();
}

}  // namespace nashnet
