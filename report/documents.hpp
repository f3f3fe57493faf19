#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/events.hpp"
#include "core/scenario.hpp"

// The JSON that a run writes. A number that is not finite becomes null, and a byte that is not
// UTF-8 becomes U+FFFD.
namespace nashnet {

/// The content of result.json.
std::string summary_json(const Summary& summary);
/// The same with only the `traced` players, and with distributions over all.
std::string overview_json(const Summary& summary, std::span<const PlayerIndex> traced);
/// The verdict and the answer in a result.json, or nothing if it is damaged.
std::optional<Summary> parse_summary(std::string_view document);
/// The content of run.json: what a report must know of the scenario.
std::string description_json(const Scenario& scenario);
/// The `format` of a run.json or result.json, or nothing if `document` is neither.
std::optional<int> format_of(std::string_view document);

// One line each, beginning with the round.
std::string sample_json(const Sample& sample);
std::string event_json(const Event& event);
std::string topology_json(Round round, const Digraph& graph);

/// `text` in quotes, as JSON.
std::string json_string(std::string_view text);
std::string valid_utf8(std::string_view text);

}  // namespace nashnet
