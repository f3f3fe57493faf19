#pragma once

#include <string>

#include "coordinator/record.hpp"
#include "coordinator/remote/process_options.hpp"
#include "coordinator/run_folder.hpp"
#include "core/scenario.hpp"

namespace nashnet {

struct CoordinatorOptions {
  ProcessOptions processes;
  std::string monitor;  ///< [HOST:]PORT, or empty.
  bool hold = false;
  bool resumes = false;  ///< Go on from the folder's last checkpoint.
  bool live_progress = false;
};

struct Outcome {
  Summary summary;
  int signal = 0;  ///< What interrupted the run, if anything did.
};

/// Runs `scenario` to its end, writing `folder`. Throws InputError if it cannot start.
Outcome coordinate(const Scenario& scenario, const RunFolder& folder,
                   const CoordinatorOptions& options);

}  // namespace nashnet
