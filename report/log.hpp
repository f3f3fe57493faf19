#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "core/logger.hpp"
#include "report/activity_reporter.hpp"

namespace nashnet {

struct LogOptions {
  std::string format = "text";  ///< Or "json".
  bool quiet = false;
  bool verbose = false;
  bool to_stderr = true;
  std::function<void(LogLevel, std::string_view)> on_message;  ///< Is given each message, too.
};

/// Writes lines to standard error and to a file, with control characters escaped. Thread-safe.
class Log final : public Logger {
 public:
  explicit Log(LogOptions options = {});

  void write(LogLevel level, std::string_view message) override;
  Activity set_activity(Activity activity) override { return activities_.set(activity); }
  /// For the JSON format: a line that has the fields of the object `json`.
  void write_progress(std::string_view json);

  /// Later lines carry this name, as in "player north".
  void set_source(const std::string& source);
  /// Later lines are also appended to `file`.
  void copy_to(const std::filesystem::path& file);

  [[nodiscard]] const LogOptions& options() const { return options_; }
  /// Whether a progress line that is redrawn suits standard error.
  [[nodiscard]] bool wants_live_progress() const;

 private:
  class Sink;

  LogOptions options_;
  std::shared_ptr<Sink> sink_;
  ActivityReporter activities_;
};

}  // namespace nashnet
