#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "api/keys.hpp"
#include "core/logger.hpp"
#include "formats/topology/topology.hpp"

// How a new topology reaches a running coordinator: by its socket, or as a file in its folder,
// which needs no key and works from outside a container.
namespace nashnet {

namespace wire {
class Injection;
class Receipt;
}  // namespace wire

/// Either `run` or `coordinator` is given.
struct InjectionTarget {
  std::filesystem::path run;
  std::string coordinator;
  KeyOptions key;
};

/// Returns the round from which the players use the topology. Throws InputError if it is refused,
/// and RunError if no answer comes.
Round inject(const TopologyOptions& source, const InjectionTarget& target, Logger& log);

/// For the coordinator: answers the requests that lie in `folder`.
void serve_injection_files(const std::filesystem::path& folder,
                           const std::function<wire::Receipt(const wire::Injection&)>& handle);

}  // namespace nashnet
