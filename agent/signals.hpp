#pragma once

#include <optional>

#include "agent/agent.hpp"
#include "proto/descriptor.hpp"

namespace nashnet {

/// Turns the signals that end an agent into something to poll. Made before any thread.
class Signals {
 public:
  explicit Signals(const AgentOptions& options);

  /// -1, which poll ignores, if signals are left to the program around the agent.
  [[nodiscard]] int descriptor() const { return descriptor_.get(); }
  std::optional<int> take();
  [[nodiscard]] bool is_orphaned() const { return parent_ && ::getppid() != *parent_; }

 private:
  std::optional<pid_t> parent_;
  Descriptor descriptor_;
};

}  // namespace nashnet
