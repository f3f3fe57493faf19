#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "api/run.hpp"
#include "report/sweep.hpp"

namespace nashnet {

/// A dotted key of the scenario, and the values to try, each as it would follow `--set KEY=`.
struct Variation {
  std::string key;
  std::vector<std::string> values;
};

/// Reads KEY=V1,V2. A comma within brackets or quotes separates nothing, and 1..5 stands for five
/// whole numbers. Throws InputError.
Variation parse_variation(std::string_view text);

struct Comparison {
  std::vector<ComparedRun> runs;  ///< The last variation changes fastest.
  std::filesystem::path folder;   ///< Empty unless `writes_folder`.
  bool is_interrupted = false;    ///< The later combinations are then missing.
};

/// Runs every combination, one after another. `options.out` gets a folder for each run, and the
/// joint table and report. Observers watch each run in turn, and `on_start` is called once.
///
/// A run that fails, throws or is refused is recorded, and the rest go on. Throws InputError if
/// every combination is refused, and passes on what `poll_stop` throws.
Comparison compare(const ScenarioSource& source, std::span<const Variation> variations,
                   const RunOptions& options, Log& log);

}  // namespace nashnet
