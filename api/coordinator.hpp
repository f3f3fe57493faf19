#pragma once

#include "api/run.hpp"
#include "report/run_folder.hpp"

namespace nashnet {

/// The scenario's formulas, and the `given` costs by player. A private player's is null.
Costs costs_of(const Scenario& scenario, const std::map<std::string, CostMaker>& given);

/// Runs `scenario` to its end, from the last checkpoint in `folder` if it `resumes`. With a null
/// `folder` it writes no file. Throws InputError if it cannot start.
Summary coordinate(const Scenario& scenario, const RunFolder* folder, bool resumes,
                   const RunOptions& options, Log& log);

}  // namespace nashnet
