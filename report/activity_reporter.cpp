#include "report/activity_reporter.hpp"

#include <csignal>
#include <utility>

#include "report/text.hpp"

namespace nashnet {

ActivityReporter::ActivityReporter(Clock::duration patience,
                                   std::function<void(const std::string&)> tell)
    : patience_(patience), tell_(std::move(tell)) {}

ActivityReporter::~ActivityReporter() {
  {
    const std::scoped_lock lock(mutex_);
    is_stopping_ = true;
  }
  stopped_.notify_one();
  if (thread_.joinable()) thread_.join();
}

Activity ActivityReporter::set(Activity activity) {
  const std::scoped_lock lock(mutex_);
  if (!thread_.joinable()) start_thread();
  if (activity.name != activity_.name) {
    began_ = Clock::now();
    next_report_ = patience_;
  }
  return std::exchange(activity_, activity);
}

// The thread inherits a full mask, so that it never takes a signal that the host waits for.
void ActivityReporter::start_thread() {
  sigset_t all;
  sigset_t before;
  ::sigfillset(&all);
  ::pthread_sigmask(SIG_SETMASK, &all, &before);
  thread_ = std::thread([this] { watch(); });
  ::pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void ActivityReporter::watch() {
  std::unique_lock lock(mutex_);
  while (!stopped_.wait_for(lock, patience_ / 4, [this] { return is_stopping_; })) {
    const Clock::duration lasted = Clock::now() - began_;
    if (activity_.name.empty() || lasted < next_report_) continue;
    next_report_ *= 2;
    const std::string count =
        activity_.total > 0 ? fmt::format("{} of {} in ", activity_.done, activity_.total) : "";
    tell_(fmt::format("{}: {}{} so far", activity_.name, count, duration_text(lasted)));
  }
}

}  // namespace nashnet
