#include "api/agent_threads.hpp"

#include <sys/eventfd.h>

#include <utility>

namespace nashnet {

AgentThreads::AgentThreads() : wakeup_(::eventfd(0, EFD_CLOEXEC)) {}

void AgentThreads::start(AgentOptions options) {
  options.min_timeout = kLocalCoordinatorTimeout;
  options.poll_stop = [this] { return is_stopping_.load(); };
  options.wakeup_descriptor = wakeup_.get();
  agents_.push_back(
      std::async(std::launch::async, run_agent, std::move(options), std::ref(silent_)));
}

void AgentThreads::stop() {
  is_stopping_ = true;
  ::eventfd_write(wakeup_.get(), 1);
  for (const std::future<void>& agent : agents_) {
    if (agent.valid()) agent.wait();
  }
}

void AgentThreads::rethrow() {
  for (std::future<void>& agent : agents_) {
    if (agent.valid() && agent.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
      agent.get();
  }
}

}  // namespace nashnet
