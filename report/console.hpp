#pragma once

#include <memory>
#include <string>

#include "core/events.hpp"
#include "core/scenario.hpp"
#include "report/documents.hpp"
#include "report/log.hpp"

namespace nashnet {

/// Logs progress: one redrawn line on a terminal, else a thinned table.
std::unique_ptr<Observer> make_progress_log(const Scenario& scenario, Log& log);

/// The verdict and a table of the players, for standard output.
std::string summary_text(const Summary& summary);

}  // namespace nashnet
