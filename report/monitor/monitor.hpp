#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/events.hpp"
#include "core/logger.hpp"
#include "core/scenario.hpp"
#include "transport/http_server.hpp"

namespace nashnet {

/// What only the engine knows, read when a client asks.
struct LiveStatus {
  std::vector<AgentInfo> agents;
  std::uint64_t dropped_messages = 0;
};

/// Serves the live page, /status, /healthz and /metrics on `loop` until it is destroyed.
/// If a page is open then, destruction waits up to two seconds for it to fetch the verdict.
/// `folder` is the one that the run's recorder writes.
/// Throws InputError if it cannot listen there.
std::unique_ptr<Observer> make_monitor(boost::asio::io_context& loop, const HttpAddress& address,
                                       const std::filesystem::path& folder,
                                       const Scenario& scenario, std::function<LiveStatus()> status,
                                       Logger& log);

}  // namespace nashnet
