#pragma once

#include <atomic>
#include <future>
#include <vector>

#include "agent/agent.hpp"
#include "transport/descriptor.hpp"

namespace nashnet {

/// Agents that run on threads of this process, because their costs are functions in it.
class AgentThreads {
 public:
  AgentThreads();
  AgentThreads(const AgentThreads&) = delete;
  AgentThreads& operator=(const AgentThreads&) = delete;
  ~AgentThreads() { stop(); }

  void start(AgentOptions options);
  /// Returns when all have left, and so none calls its cost any more.
  void stop();
  /// Throws what an agent has thrown, if any has.
  void rethrow();

 private:
  Logger silent_;
  Descriptor wakeup_;
  std::atomic<bool> is_stopping_ = false;
  std::vector<std::future<void>> agents_;
};

}  // namespace nashnet
