#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "core/events.hpp"

// What `nashnet compare` prints and writes about its runs.
namespace nashnet {

struct Setting {
  std::string key;
  std::string value;  ///< As it would follow `--set KEY=`.
};

struct ComparedRun {
  std::vector<Setting> settings;  ///< Those that were varied. All runs have the same keys.
  Summary summary;                ///< kFailed also for a combination that was refused.
  std::filesystem::path folder;   ///< Empty if it has none.
};

/// A table for standard output, and why each run that found no equilibrium did not.
std::string sweep_text(std::span<const ComparedRun> runs);
/// A list of {settings, folder, result}.
std::string sweep_json(std::span<const ComparedRun> runs);
/// Writes comparison.csv, comparison.json and report.html. Throws RunError if the disk fails.
void write_sweep(const std::filesystem::path& folder, std::span<const ComparedRun> runs);

}  // namespace nashnet
