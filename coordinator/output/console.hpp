#pragma once

#include <memory>
#include <string>

#include "coordinator/record.hpp"
#include "core/scenario.hpp"

namespace nashnet {

/// Logs progress: one live line if `live`, else a thinned table.
std::unique_ptr<Observer> make_progress_log(const Scenario& scenario, bool live);

/// The verdict and a table of the players, for standard output.
std::string summary_text(const Summary& summary);
/// The content of result.json.
std::string summary_json(const Summary& summary);

}  // namespace nashnet
