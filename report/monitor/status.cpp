#include <array>
#include <nlohmann/json.hpp>

#include "report/documents.hpp"
#include "report/monitor/run_view.hpp"
#include "report/released_fields.hpp"
#include "report/run_files.hpp"

namespace nashnet {
namespace {

using Json = nlohmann::ordered_json;

Json player_json(const RunView& view, PlayerIndex player) {
  static constexpr std::array kStates{"awaited", "running", "lost"};
  const AgentInfo& agent = view.live.agents[player];
  const bool is_done = view.summary && agent.state == AgentInfo::State::kRunning;
  Json json{{"name", agent.name},
            {"state", is_done ? "done" : kStates.at(static_cast<std::size_t>(agent.state))},
            {"round", agent.round},
            {"restarts", agent.restarts},
            {"host", agent.host},
            {"pid", agent.pid}};
  if (const auto& sample = view.sample) {
    const VectorView decision = view.layout.block(player).of(sample->decisions);
    json["decision"] = Vector(decision.begin(), decision.end());
    json["xi"] = released::xi(sample->player_series[player]);
  }
  return json;
}

}  // namespace

std::string status_json(const RunView& view) {
  Json json{{"format", run_files::kFormat},
            {"run", view.run},
            {"started", view.started},
            {"status", view.status()}};
  if (view.summary) json["message"] = view.summary->message;
  const std::string sample = sample_json(view.sample.value_or(Sample{}));
  json.update(Json::parse(std::string_view{sample}));
  const Forecast& forecast = view.forecast;
  json["rate"] = forecast.rate().value_or(kNotANumber);
  json["rounds_per_second"] = forecast.rounds_per_second().value_or(kNotANumber);
  json["seconds_left"] =
      view.summary ? 0.0 : forecast.time_left().value_or(Seconds(kNotANumber)).count();
  json["dropped_messages"] = view.live.dropped_messages;
  Json& players = json["players"] = Json::array();
  for (PlayerIndex player = 0; player < view.layout.players(); ++player) {
    players.push_back(player_json(view, player));
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace nashnet
