#pragma once

#include "api/run.hpp"
#include "report/run_folder.hpp"

namespace nashnet {

/// Runs `scenario` to its end, from the last checkpoint in `folder` if it `resumes`. With a null
/// `folder` it writes no file. Throws InputError if it cannot start.
Summary coordinate(const Scenario& scenario, const RunFolder* folder, bool resumes,
                   const RunOptions& options, Log& log);

}  // namespace nashnet
