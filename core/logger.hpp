#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string_view>
#include <utility>

namespace nashnet {

enum class LogLevel : std::uint8_t { kDebug, kInfo, kWarning, kError };

/// What a run is busy with while it has nothing else to show.
struct Activity {
  std::string_view name;  ///< A literal. Empty for nothing.
  std::size_t done = 0;
  std::size_t total = 0;  ///< 0 if the work is not counted.
};

/// Where the layers above core/ send their messages. Each run is given its own, so that the library
/// has no global logger. This base class discards them.
class Logger {
 public:
  Logger() = default;
  Logger(const Logger&) = delete;
  Logger& operator=(const Logger&) = delete;
  virtual ~Logger() = default;

  virtual void write(LogLevel /*level*/, std::string_view /*message*/) {}
  /// Returns the one that it replaces.
  virtual Activity set_activity(Activity /*activity*/) { return {}; }

  template <class... Args>
  void debug(fmt::format_string<Args...> format, Args&&... args) {
    write(LogLevel::kDebug, fmt::format(format, std::forward<Args>(args)...));
  }
  template <class... Args>
  void info(fmt::format_string<Args...> format, Args&&... args) {
    write(LogLevel::kInfo, fmt::format(format, std::forward<Args>(args)...));
  }
  template <class... Args>
  void warn(fmt::format_string<Args...> format, Args&&... args) {
    write(LogLevel::kWarning, fmt::format(format, std::forward<Args>(args)...));
  }
  template <class... Args>
  void error(fmt::format_string<Args...> format, Args&&... args) {
    write(LogLevel::kError, fmt::format(format, std::forward<Args>(args)...));
  }
};

/// Names a part of the work that may take long, for as long as it lives. `log` may be null.
class Phase {
 public:
  Phase(Logger* log, std::string_view name) : log_(log), name_(name) {
    if (log_ != nullptr) outer_ = log_->set_activity({name});
  }
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
  ~Phase() {
    if (log_ != nullptr) log_->set_activity(outer_);
  }

  void count(std::size_t done, std::size_t total) const {
    if (log_ != nullptr) log_->set_activity({name_, done, total});
  }

 private:
  Logger* log_;
  std::string_view name_;
  Activity outer_;
};

}  // namespace nashnet
