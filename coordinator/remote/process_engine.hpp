#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/remote/agent_processes.hpp"
#include "coordinator/remote/remote_executor.hpp"
#include "transport/clock.hpp"
#include "transport/control_server.hpp"
#include "transport/socket_folder.hpp"

namespace nashnet {

struct ProcessOptions {
  /// HOST:PORT at which to wait for agents. If it is empty, those of public players are started
  /// here,
  std::string listen;
  /// by this command, to which the flags that say where and who are added. If it is empty, the
  /// caller starts them.
  std::vector<std::string> agent_command;
  Security security;
  std::optional<Seconds> wait;  ///< For a missing agent. Absent: the scenario's timeout.
};

using InjectionHandler = std::function<wire::Receipt(const wire::Injection&)>;

/// A RemoteExecutor with real sockets, a real clock and, for `nashnet run`, child processes.
class ProcessEngine final : RemoteExecutor::Host {
 public:
  /// Throws InputError if it cannot listen.
  ProcessEngine(const Scenario& scenario, const ProcessOptions& options,
                std::function<void()> on_complete, InjectionHandler on_injection, Logger& log);

  [[nodiscard]] RemoteExecutor& executor() { return executor_; }
  [[nodiscard]] const std::string& endpoint() const { return server_.endpoint(); }
  [[nodiscard]] std::vector<int> descriptors() { return server_.descriptors(); }

  /// False if there was nothing to do. Throws RunError if a child cannot be started.
  bool work();
  void tick();

  /// Kills the agents that it started. False if they were started elsewhere.
  bool stop_processes();
  void shut_down(const Summary& summary);

 private:
  [[nodiscard]] std::string endpoint_for(const ProcessOptions& options);

  void send(const Route& route, std::string_view bytes) override;
  void on_complete() override { on_complete_(); }
  void on_lost(PlayerIndex player, bool is_replaced) override;
  wire::Receipt on_injection(const wire::Injection& injection) override {
    return on_injection_(injection);
  }

  const Scenario& scenario_;
  std::function<void()> on_complete_;
  InjectionHandler on_injection_;
  std::optional<SocketFolder> sockets_;
  ControlServer server_;
  std::optional<AgentProcesses> processes_;
  RemoteExecutor executor_;
  ActiveTimeClock clock_;
};

}  // namespace nashnet
