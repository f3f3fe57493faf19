#pragma once

#include <array>
#include <string_view>

/// What the recorder writes into a run's folder. docs/watching.md describes each file.
namespace nashnet::run_files {

/// Rises when a reader of the older files would misread the new ones.
inline constexpr int kFormat = 1;

inline constexpr std::string_view kDescription = "run.json";
inline constexpr std::string_view kTrace = "trace.csv";
inline constexpr std::string_view kPlayers = "players.csv";
inline constexpr std::string_view kEvents = "events.jsonl";
inline constexpr std::string_view kTopologies = "topologies.jsonl";
inline constexpr std::string_view kResult = "result.json";
inline constexpr std::string_view kOverview = "overview.json";  ///< Of a large run's result.
inline constexpr std::string_view kReport = "report.html";

/// All that the page is drawn from.
inline constexpr std::array kDrawn{kDescription, kTrace, kPlayers, kEvents, kTopologies, kResult};

}  // namespace nashnet::run_files
