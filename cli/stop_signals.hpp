#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <string>
#include <thread>

#include "core/logger.hpp"
#include "core/types.hpp"

namespace nashnet {

/// Turns SIGINT and SIGTERM into something to poll. It must be made before any thread that does
/// not block them.
class StopSignals {
 public:
  /// The agent of a `nashnet run` leaves Ctrl-C to that, and gets SIGTERM when that dies.
  explicit StopSignals(bool is_child);
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  /// Whether there is another request to stop. Signals in quick succession are one: timeout(1)
  /// signals a process and then its group, and wrappers pass on what the terminal has sent already.
  bool poll();
  /// The signal of the last request, or 0.
  [[nodiscard]] int last() const { return last_; }
  [[nodiscard]] Seconds since_last() const { return std::chrono::steady_clock::now() - last_time_; }

 private:
  int descriptor_;
  std::atomic<int> last_ = 0;
  std::chrono::steady_clock::time_point last_time_;
};

/// The same for a run, which polls only between computations. If a request is not taken in time,
/// as when a cost never returns, this ends the process.
class StopWatchdog {
 public:
  explicit StopWatchdog(Logger& log);
  StopWatchdog(const StopWatchdog&) = delete;
  StopWatchdog& operator=(const StopWatchdog&) = delete;
  ~StopWatchdog();

  /// The name of the signal, if there is another request.
  std::optional<std::string> poll();
  [[nodiscard]] int last() const { return signals_.last(); }

 private:
  void watch();

  Logger& log_;
  StopSignals signals_{/*is_child=*/false};
  std::atomic<int> requests_ = 0;
  std::atomic<int> taken_ = 0;
  int stop_;  ///< An eventfd.
  std::thread thread_;
};

}  // namespace nashnet
