#pragma once

#include <filesystem>
#include <functional>

#include "core/scenario.hpp"
#include "proto/keys.hpp"
#include "proto/wire.pb.h"

// How a new topology reaches a running coordinator: by its socket, or as a file dropped into its
// folder, which needs no key and works from outside a container.
namespace nashnet {

/// Throws InputError unless the players of `scenario` can go on over `graph`.
void require_injectable(const Digraph& graph, const Scenario& scenario);

using InjectionHandler = std::function<wire::Receipt(const wire::Injection&)>;

/// Answers the requests that lie in `folder`.
void serve_dropped_injections(const std::filesystem::path& folder, const InjectionHandler& handle);

/// Each returns the round at which `graph` takes over. They throw InputError if it is refused, and
/// RunError if no answer comes.
Round inject_by_folder(const Digraph& graph, const std::filesystem::path& folder);
Round inject_by_socket(const Digraph& graph, const std::string& address,
                       const std::optional<KeyPair>& key);

}  // namespace nashnet
