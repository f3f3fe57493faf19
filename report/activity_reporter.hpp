#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

#include "core/logger.hpp"

namespace nashnet {

/// Tells of an activity once it has lasted `patience`, and again whenever that time has doubled.
/// It has a thread of its own, since the one that works cannot pause to speak.
class ActivityReporter {
 public:
  using Clock = std::chrono::steady_clock;

  ActivityReporter(Clock::duration patience, std::function<void(const std::string&)> tell);
  ActivityReporter(const ActivityReporter&) = delete;
  ActivityReporter& operator=(const ActivityReporter&) = delete;
  ~ActivityReporter();

  /// Returns the one that it replaces. A new name starts the clock again.
  Activity set(Activity activity);

 private:
  void start_thread();
  void watch();

  Clock::duration patience_;
  std::function<void(const std::string&)> tell_;
  std::mutex mutex_;
  std::condition_variable stopped_;
  bool is_stopping_ = false;
  Activity activity_;
  Clock::time_point began_;
  Clock::duration next_report_{};
  std::thread thread_;
};

}  // namespace nashnet
