#pragma once

#include <filesystem>
#include <string>

#include "cli/commands/keys.hpp"
#include "formats/topology/topology.hpp"

namespace nashnet {

/// One of the two is given.
struct InjectionTarget {
  std::filesystem::path run;
  std::string coordinator;
  KeyArguments key;
};

/// Returns what `nashnet inject` prints.
std::string inject(const TopologyOptions& source, const InjectionTarget& target);

}  // namespace nashnet
