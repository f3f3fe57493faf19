#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/events.hpp"
#include "report/forecast.hpp"
#include "report/monitor/monitor.hpp"

namespace nashnet {

/// All that the monitor knows of a run at one moment.
struct RunView {
  std::string run;           ///< The name of its folder.
  std::int64_t started = 0;  ///< Unix milliseconds; it changes when a run is resumed.
  Layout layout;
  Forecast forecast;
  LiveStatus live;  ///< With one agent a player, in player order.
  std::optional<Sample> sample;
  std::optional<Round> held_at;  ///< Where it last stopped to wait for an injection.
  std::optional<Summary> summary;

  /// "waiting", "running", "holding", or how it ended.
  [[nodiscard]] std::string_view status() const {
    if (summary) return to_string(summary->status);
    if (!sample) return "waiting";
    return held_at >= sample->round ? "holding" : "running";
  }
};

/// The body of /status.
std::string status_json(const RunView& view);
/// The body of /metrics, in Prometheus' text format.
std::string metrics_text(const RunView& view);

}  // namespace nashnet
