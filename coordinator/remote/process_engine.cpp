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
              expected_agents(scenario), log),
      executor_(scenario, fresh_id(), options.wait.value_or(scenario.runtime.timeout), *this, log) {
  server_.keep_alive(executor_.serialised_echo(), executor_.heartbeat());
  if (!sockets_) {
    log.info("listening on {} for {} agents, {}", server_.endpoint(),
             scenario.graph.size() - executor_.placement().order().size() +
                 executor_.placement().workers(),
             options.security.key ? "with a key" : "with no key: whoever reaches it can join");
    return;
  }
  if (options.agent_command.empty()) return;
  std::vector<std::string> command = options.agent_command;
  command.push_back("--coordinator=" + server_.endpoint());
  command.push_back(fmt::format("--parent={}", ::getpid()));
  const Placement& placement = executor_.placement();
  processes_.emplace(std::move(command), scenario.graph.names(), placement);
  for (std::size_t worker = 0; worker < placement.workers(); ++worker) processes_->queue(worker);
}

std::string ProcessEngine::endpoint_for(const ProcessOptions& options) {
  if (options.listen.empty()) return sockets_.emplace().coordinator_endpoint();
  const Address address = parse_address(options.listen, "--listen");
  return tcp_endpoint(options.security.listening_ip(address.host, "--listen"), address.port);
}

bool ProcessEngine::work() {
  const auto start = processes_ ? processes_->start_next() : std::nullopt;
  if (start) executor_.reserve(executor_.placement().players_of(start->worker), start->pid);
  const bool has_served = server_.serve(
      [this](const Route& route, std::string_view bytes) { executor_.receive(route, bytes); });
  return start || has_served;
}

void ProcessEngine::tick() {
  executor_.count_dropped(server_.take_rejections());
  executor_.note_transfers(server_.take_transfers());
  executor_.tick(clock_.tick(kLongestTick));
  if (!processes_) return;
  for (const AgentProcesses::Exit& exit : processes_->reap()) {
    executor_.mark_lost(executor_.placement().players_of(exit.worker).front(), exit.how,
                        exit.was_told_to_stop);
  }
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
  const std::size_t worker = executor_.placement().worker_of(player);
  processes_->kill(worker);
  // No process has this number, so its players wait for the next child.
  executor_.reserve(executor_.placement().players_of(worker), -1);
  if (is_replaced) processes_->queue(worker);
}

}  // namespace nashnet
