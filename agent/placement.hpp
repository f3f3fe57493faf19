#pragma once

#include <sched.h>

#include <optional>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

/// Hints to the scheduler for one of the agents that share a machine: let each thread finish its
/// turn, and where cores are scarce, keep the agent's threads on one, so that they never wake each
/// other across two.
///
/// It changes every thread that is running when it is made, and so suits only a process of our own.
class Placement {
 public:
  /// Uses only the cores that the process was given.
  Placement(PlayerIndex self, std::size_t players);

  [[nodiscard]] double agents_per_core() const { return agents_per_core_; }
  [[nodiscard]] bool are_cores_scarce() const { return home_.has_value(); }
  void take() const;
  void release() const;

 private:
  void change_policy(int from, int to) const;
  void confine_to(const cpu_set_t& cores) const;

  std::vector<pid_t> threads_;
  cpu_set_t given_{};
  double agents_per_core_ = 0;
  std::optional<cpu_set_t> home_;
};

}  // namespace nashnet
