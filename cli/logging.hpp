#pragma once

#include <filesystem>
#include <string>

namespace nashnet {

struct LogOptions {
  std::string format = "text";  ///< Or "json".
  bool quiet = false;
  bool verbose = false;
};

/// Points spdlog's default logger at standard error. Control characters in messages are escaped.
void start_logging(const LogOptions& options);
/// Later lines carry this name, as in "player north".
void name_log(const std::string& speaker);
/// Later lines are also appended to `file`.
void copy_log_to(const std::filesystem::path& file);
/// Whether a live progress line suits standard error.
bool wants_live_progress(const LogOptions& options);

}  // namespace nashnet
