#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/types.hpp"
#include "proto/keys.hpp"

namespace nashnet {

struct ProcessOptions {
  /// HOST:PORT at which to wait for agents. If it is empty they are started here,
  std::string listen;
  /// by this command, to which the flags that say where and who are added.
  std::vector<std::string> agent_command;
  Security security;
  std::optional<Seconds> wait;  ///< For a missing agent. Absent: the scenario's timeout.
};

}  // namespace nashnet
