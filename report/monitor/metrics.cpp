#include <fmt/core.h>

#include "report/documents.hpp"
#include "report/monitor/run_view.hpp"
#include "report/released_fields.hpp"
#include "report/text.hpp"

namespace nashnet {
namespace {

std::string label(std::string_view key, std::string_view value) {
  std::string text = fmt::format("{}=\"", key);
  for (const char letter : valid_utf8(value)) {
    if (letter == '"' || letter == '\\' || letter == '\n') text += '\\';
    text += letter == '\n' ? 'n' : letter;
  }
  return text + '"';
}

class Exposition {
 public:
  /// Begins a metric. By Prometheus' convention its name says whether it is a counter.
  Exposition& metric(std::string_view name, std::string_view help) {
    name_ = fmt::format("nashnet_{}", name);
    text_ += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help,
                         name.ends_with("_total") ? "counter" : "gauge");
    return *this;
  }

  template <typename Number>
  void value(Number number, const std::string& labels = "") {
    text_ += fmt::format("{}{} {}\n", name_, labels.empty() ? "" : '{' + labels + '}',
                         exact_number(static_cast<double>(number)));
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string name_;
  std::string text_;
};

void add_run(Exposition& out, const RunView& view) {
  const Sample sample = view.sample.value_or(Sample{});
  out.metric("status", "1 for the present status of the run.")
      .value(1, label("status", view.status()));
  out.metric("players", "Players in the game.").value(view.layout.players());
  out.metric("rounds_total", "Rounds done.").value(sample.round);
  out.metric("elapsed_seconds", "Time that the rounds took.").value(sample.elapsed.count());
  out.metric("messages_total", "Messages between players.").value(sample.traffic.messages);
  out.metric("sent_bytes_total", "Bytes between players.").value(sample.traffic.bytes);
  out.metric("dropped_messages_total", "Messages refused as malformed, replayed or foreign.")
      .value(view.live.dropped_messages);
  if (!view.sample) return;
  out.metric("residual", "Largest distance from a best response.").value(sample.residual);
  out.metric("disagreement", "Largest error in a player's estimate.").value(sample.disagreement);
  out.metric("violation", "Largest breach of a shared constraint.").value(sample.violation);
  out.metric("xi_movement", "Largest change of xi in one round.")
      .value(released::xi_movement(sample));
  if (const auto rate = view.forecast.rate()) {
    out.metric("convergence_rate", "The error goes as exp(-rate * round).").value(*rate);
  }
  if (const auto left = view.forecast.time_left(); left && !view.summary) {
    out.metric("remaining_seconds", "Estimated time to the end.").value(left->count());
  }
}

void add_players(Exposition& out, const RunView& view) {
  const std::vector<AgentInfo>& agents = view.live.agents;
  const auto for_each_player = [&](const auto& value_of) {
    for (PlayerIndex player = 0; player < agents.size(); ++player) {
      out.value(value_of(player), label("player", agents[player].name));
    }
  };
  out.metric("player_up", "1 while the player's agent is running.");
  for_each_player([&](PlayerIndex i) { return agents[i].state == AgentInfo::State::kRunning; });
  out.metric("player_round", "The last round that the player reported.");
  for_each_player([&](PlayerIndex i) { return agents[i].round; });
  out.metric("player_restarts_total", "Times that the player's agent was replaced.");
  for_each_player([&](PlayerIndex i) { return agents[i].restarts; });
  if (!view.sample) return;
  const Sample& sample = *view.sample;
  out.metric("player_xi", "The player's estimate of its own entry of xi.");
  for_each_player([&](PlayerIndex i) { return released::xi(sample.player_series[i]); });
  out.metric("player_decision", "One coordinate of the player's decision.");
  for (PlayerIndex player = 0; player < agents.size(); ++player) {
    const std::string name = label("player", agents[player].name);
    std::size_t coordinate = 0;
    for (const double value : view.layout.block(player).of(sample.decisions)) {
      out.value(value, fmt::format(R"({},coordinate="{}")", name, ++coordinate));
    }
  }
}

}  // namespace

std::string metrics_text(const RunView& view) {
  Exposition out;
  add_run(out, view);
  add_players(out, view);
  return out.text();
}

}  // namespace nashnet
