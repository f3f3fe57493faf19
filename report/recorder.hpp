#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "core/events.hpp"
#include "core/logger.hpp"
#include "core/scenario.hpp"

namespace nashnet {

/// Writes a run's data into `folder` as it goes, and result.json and report.html at the end.
/// With `resume_from`, keeps what the folder holds up to that round and drops the rest.
/// Throws RunError when the disk fails.
std::unique_ptr<Observer> make_recorder(const std::filesystem::path& folder,
                                        const Scenario& scenario, std::optional<Round> resume_from,
                                        Logger& log);

}  // namespace nashnet
