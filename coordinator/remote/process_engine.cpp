#include "coordinator/remote/process_engine.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <utility>

#include "proto/convert.hpp"
#include "transport/address.hpp"

namespace nashnet {
namespace {

/// A longer gap between two ticks means that the coordinator was stopped or busy.
constexpr Seconds kLongestTick{0.1};

}  // namespace

ProcessEngine::ProcessEngine(const Scenario& scenario, const ProcessOptions& options,
                             std::function<void()> on_complete, InjectionHandler on_injection,
                             Logger& log)
    : scenario_(scenario),
      on_complete_(std::move(on_complete)),
      on_injection_(std::move(on_injection)),
      server_(endpoint_for(options), options.listen.empty() ? std::nullopt : options.security.key,
              scenario.graph.size(), log),
      executor_(scenario, fresh_id(), options.wait.value_or(scenario.runtime.timeout), *this, log) {
  if (!sockets_) {
    log.info("listening on {} for {} agents, {}", server_.endpoint(), scenario.graph.size(),
             options.security.key ? "with a key" : "with no key: whoever reaches it can join");
    return;
  }
  if (options.agent_command.empty()) return;
  std::vector<std::string> command = options.agent_command;
  command.push_back("--coordinator=" + server_.endpoint());
  command.push_back(fmt::format("--parent={}", ::getpid()));
  processes_.emplace(std::move(command), scenario.graph.names());
  for (PlayerIndex player = 0; player < scenario.graph.size(); ++player) {
    if (scenario.game.costs[player].program) processes_->queue(player);
  }
}

std::string ProcessEngine::endpoint_for(const ProcessOptions& options) {
  if (options.listen.empty()) return sockets_.emplace().coordinator_endpoint();
  const Address address = parse_address(options.listen, "--listen");
  const std::string ip = require_ip(address.host, "--listen");
  options.security.require_for(ip);
  return tcp_endpoint(ip, address.port);
}

bool ProcessEngine::work() {
  const auto start = processes_ ? processes_->start_next() : std::nullopt;
  if (start) executor_.reserve(start->player, start->pid);
  const bool has_served = server_.serve(
      [this](const Route& route, std::string_view bytes) { executor_.receive(route, bytes); });
  return start || has_served;
}

void ProcessEngine::tick() {
  executor_.count_dropped(server_.take_rejections());
  executor_.tick(clock_.tick(kLongestTick));
  if (!processes_) return;
  for (const AgentProcesses::Exit& exit : processes_->reap())
    executor_.mark_lost(exit.player, exit.how);
}

bool ProcessEngine::stop_processes() {
  if (!sockets_) return false;
  processes_.reset();
  sockets_.reset();
  return true;
}

void ProcessEngine::shut_down(const Summary& summary) {
  wire::Goodbye goodbye;
  goodbye.set_reason(fmt::format("the run has ended as {}", to_string(summary.status)));
  goodbye.set_is_unfinished(summary.status == Status::kInterrupted);
  executor_.shut_down(goodbye);
}

void ProcessEngine::send(const Route& route, std::string_view bytes) { server_.send(route, bytes); }

void ProcessEngine::on_lost(PlayerIndex player, bool is_replaced) {
  if (!processes_ || !scenario_.game.costs[player].program) return;
  processes_->kill(player);
  // No process has this number, so the player waits for the next child.
  executor_.reserve(player, -1);
  if (is_replaced) processes_->queue(player);
}

}  // namespace nashnet
