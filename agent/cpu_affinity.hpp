#pragma once

#include <sched.h>

#include <optional>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

/// Hints to the scheduler for one of the agents that share a machine: use SCHED_BATCH, and where
/// cores are scarce, keep the agent's threads on one, so that they never wake each other across
/// two.
///
/// It changes every thread that is running when it is made, and so suits only a process of our own.
class CpuAffinity {
 public:
  /// Uses only the cores that the process was given.
  CpuAffinity(PlayerIndex self, std::size_t players);

  [[nodiscard]] double agents_per_core() const { return agents_per_core_; }
  [[nodiscard]] bool are_cores_scarce() const { return core_.has_value(); }
  void apply() const;
  void release() const;

 private:
  void change_policy(int from, int to) const;
  void confine_to(const cpu_set_t& cores) const;

  std::vector<pid_t> threads_;
  cpu_set_t allowed_{};
  double agents_per_core_ = 0;
  std::optional<cpu_set_t> core_;
};

}  // namespace nashnet
