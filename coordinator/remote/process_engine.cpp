#include "coordinator/remote/process_engine.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <utility>

#include "core/error.hpp"
#include "proto/address.hpp"
#include "proto/convert.hpp"

namespace nashnet {
namespace {

/// A longer gap between two ticks means that the coordinator was not listening.
constexpr Seconds kLongestTick{0.1};

}  // namespace

ProcessEngine::ProcessEngine(const Scenario& scenario, const ProcessOptions& options,
                             std::function<void()> on_complete, InjectionHandler on_injection)
    : on_complete_(std::move(on_complete)),
      on_injection_(std::move(on_injection)),
      switchboard_(endpoint_for(options),
                   options.listen.empty() ? std::nullopt : options.security.key,
                   scenario.graph.size()),
      team_(scenario, fresh_id(), options.wait.value_or(scenario.runtime.timeout), *this) {
  if (!sockets_) {
    spdlog::info("listening on {} for {} agents, {}", switchboard_.endpoint(),
                 scenario.graph.size(),
                 options.security.key ? "with a key" : "with no key: whoever reaches it can join");
    return;
  }
  std::vector<std::string> command = options.agent_command;
  command.push_back("--coordinator=" + switchboard_.endpoint());
  command.push_back(fmt::format("--parent={}", ::getpid()));
  children_.emplace(std::move(command), scenario.graph.names());
}

std::string ProcessEngine::endpoint_for(const ProcessOptions& options) {
  if (options.listen.empty()) return sockets_.emplace().coordinator_endpoint();
  const Address address = parse_address(options.listen, "--listen");
  const std::optional<std::string> ip = resolve(address.host.empty() ? "127.0.0.1" : address.host);
  if (!ip) {
    throw InputError(
        fmt::format("--listen: no host is called '{}'; give an IP address, or 0.0.0.0 "
                    "for all of this machine's",
                    address.host));
  }
  options.security.require_for(*ip);
  return tcp_endpoint(*ip, address.port);
}

bool ProcessEngine::work() {
  const auto starts = children_ ? children_->start_some() : std::vector<Children::Start>{};
  for (const auto& [player, pid] : starts) team_.reserve(player, pid);
  const bool has_served = switchboard_.serve(
      [this](const Route& route, std::string_view bytes) { team_.receive(route, bytes); });
  return !starts.empty() || has_served;
}

void ProcessEngine::tick() {
  team_.count_dropped(switchboard_.take_rejections());
  team_.tick(clock_.tick(kLongestTick));
}

void ProcessEngine::reap() {
  if (!children_) return;
  for (const Children::Exit& exit : children_->reap()) team_.lose(exit.player, exit.how);
}

bool ProcessEngine::end_children() {
  if (!children_) return false;
  children_.reset();
  sockets_.reset();
  return true;
}

void ProcessEngine::dismiss(const Summary& summary) {
  wire::Goodbye goodbye;
  goodbye.set_reason(fmt::format("the run has ended as {}", to_string(summary.status)));
  goodbye.set_is_unfinished(summary.status == Status::kInterrupted);
  team_.dismiss(goodbye);
}

void ProcessEngine::send(const Route& route, std::string_view bytes) {
  switchboard_.send(route, bytes);
}

void ProcessEngine::on_lost(PlayerIndex player, bool is_replaced) {
  if (!children_) return;
  children_->kill(player);
  // No process has this number, so the seat waits for the next child.
  team_.reserve(player, -1);
  if (is_replaced) children_->queue(player);
}

}  // namespace nashnet
