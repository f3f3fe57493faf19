#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "core/events.hpp"
#include "core/scenario.hpp"
#include "report/documents.hpp"
#include "report/log.hpp"

namespace nashnet {

/// Writes a run's data into `folder` as it goes, and result.json and report.html at the end.
/// With `resume_from`, keeps what the folder holds up to that round and drops the rest.
/// Throws RunError when the disk fails.
std::unique_ptr<Observer> make_recorder(const std::filesystem::path& folder,
                                        const Scenario& scenario, std::optional<Round> resume_from,
                                        Logger& log);

/// Logs progress: one redrawn line on a terminal, else a thinned table.
std::unique_ptr<Observer> make_progress_log(const Scenario& scenario, Log& log);

/// The verdict and a table of the players, for standard output.
std::string summary_text(const Summary& summary);

}  // namespace nashnet
