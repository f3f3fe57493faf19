#pragma once

#include <memory>
#include <string>

#include "coordinator/output/documents.hpp"
#include "coordinator/record.hpp"
#include "core/scenario.hpp"

namespace nashnet {

/// If a logger of this name is registered, progress goes to it as JSON objects, not as a table.
inline constexpr const char* kRecordLogger = "records";

/// Logs progress: one live line if `live`, else a thinned table.
std::unique_ptr<Observer> make_progress_log(const Scenario& scenario, bool live);

/// The verdict and a table of the players, for standard output.
std::string summary_text(const Summary& summary);

}  // namespace nashnet
