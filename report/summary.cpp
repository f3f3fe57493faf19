#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "report/large_run.hpp"
#include "report/observers.hpp"
#include "report/released_fields.hpp"
#include "report/text.hpp"

namespace nashnet {
namespace {

std::string list_text(VectorView values) {
  constexpr std::size_t kMaxShown = 6;
  std::string text;
  for (const double value : values.first(std::min(values.size(), kMaxShown))) {
    text += fmt::format("{}{:.8g}", text.empty() ? "" : ", ", value);
  }
  if (values.size() > kMaxShown) text += fmt::format(", ... ({} in all)", values.size());
  return text;
}

std::string settings_line(const Summary& summary) {
  std::string line = summary.method;
  for (const auto& [name, value] : summary.settings)
    line += fmt::format(", {} {:.6g}", name, value);
  line += fmt::format("{}{} rounds in {}", line.empty() ? "" : ": ", summary.rounds,
                      duration_text(summary.elapsed));
  if (summary.traffic.messages > 0) {
    const double megabytes = static_cast<double>(summary.traffic.bytes) / 1e6;
    const std::string size =
        megabytes < 100 ? fmt::format("{:.3g}", megabytes) : fmt::format("{:.0f}", megabytes);
    line += fmt::format(", {} messages ({} MB)", summary.traffic.messages, size);
  }
  if (summary.restarts > 0) line += fmt::format(", restarts: {}", summary.restarts);
  if (summary.resumed_from) line += fmt::format(", resumed from round {}", *summary.resumed_from);
  return line + '\n';
}

std::vector<Column> player_columns(const std::vector<PlayerResult>& players) {
  std::vector<Column> columns{{"player"}, {"decision"}};
  for (const PlayerResult& player : players) {
    columns[0].push_back(printable(player.name));
    columns[1].push_back(list_text(player.decision));
  }
  const auto add_if_known = [&](const char* heading, const auto& field, int digits) {
    const auto is_unknown = [](double value) { return std::isnan(value); };
    if (std::ranges::all_of(players, is_unknown, field)) return;
    Column& column = columns.emplace_back(Column{heading});
    for (const PlayerResult& player : players) {
      const double value = std::invoke(field, player);
      column.push_back(is_unknown(value) ? "-" : fmt::format("{:.{}g}", value, digits));
    }
  };
  add_if_known("cost", &PlayerResult::cost, 8);
  add_if_known("gain by deviating", &PlayerResult::deviation_gain, 2);
  add_if_known(
      "xi", [](const PlayerResult& player) { return released::xi(player.series); }, 6);
  return columns;
}

std::string binding_text(const std::vector<PlayerResult>& players) {
  constexpr std::size_t kMaxShown = 10;
  std::string text;
  std::size_t count = 0;
  for (const PlayerResult& player : players) {
    for (const auto& [constraint, multiplier] : player.binding) {
      if (++count > kMaxShown) continue;
      text += fmt::format("  player {}: {}; multiplier {:.6g}\n", printable(player.name),
                          printable(constraint), multiplier);
    }
  }
  if (count > kMaxShown)
    text += fmt::format("  and {} more, which --json lists\n", count - kMaxShown);
  return count == 0 ? text : "\nown constraints that bind:\n" + text;
}

std::vector<Column> quartile_columns(const std::vector<Distribution>& all, std::size_t players) {
  std::vector<Column> columns{{fmt::format("{} players", players), "least", "lower quartile",
                               "median", "upper quartile", "most"}};
  for (const Distribution& each : all) {
    Column& column = columns.emplace_back(Column{each.name});
    for (const double fraction : {0.0, 0.25, 0.5, 0.75, 1.0}) {
      column.push_back(fmt::format("{:.8g}", each.quantile(fraction)));
    }
  }
  return columns;
}

}  // namespace

std::string summary_text(const Summary& summary) {
  std::string text = fmt::format("{}: {}\n", to_string(summary.status), printable(summary.message));
  text += settings_line(summary);
  if (const std::vector<Distribution> all = distributions(summary); !all.empty()) {
    text += '\n' + table_text(quartile_columns(all, summary.players.size()));
  } else if (!summary.players.empty()) {
    text += '\n' + table_text(player_columns(summary.players));
  }
  if (!summary.multipliers.empty()) {
    text += fmt::format("\nmultipliers: {}\n", list_text(summary.multipliers));
  }
  return text + binding_text(summary.players);
}

}  // namespace nashnet
