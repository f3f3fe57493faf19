#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/injection.hpp"
#include "coordinator/remote/children.hpp"
#include "coordinator/remote/process_options.hpp"
#include "coordinator/remote/remote_team.hpp"
#include "coordinator/remote/socket_folder.hpp"
#include "coordinator/remote/switchboard.hpp"
#include "proto/clock.hpp"

namespace nashnet {

/// A RemoteTeam with real sockets, a real clock and, for `nashnet run`, real children.
class ProcessEngine final : RemoteTeam::Host {
 public:
  /// Throws InputError if it cannot listen.
  ProcessEngine(const Scenario& scenario, const ProcessOptions& options,
                std::function<void()> on_complete, InjectionHandler on_injection);

  [[nodiscard]] RemoteTeam& team() { return team_; }
  [[nodiscard]] std::vector<int> descriptors() { return switchboard_.descriptors(); }

  /// False if there was nothing to do. Throws RunError if a child cannot be started.
  bool work();
  void tick();
  void reap();

  /// Once the run has ended, children hold nothing of value. False if it has started none.
  bool end_children();
  void dismiss(const Summary& summary);

 private:
  [[nodiscard]] std::string endpoint_for(const ProcessOptions& options);

  void send(const Route& route, std::string_view bytes) override;
  void on_complete() override { on_complete_(); }
  void on_lost(PlayerIndex player, bool is_replaced) override;
  wire::Receipt on_injection(const wire::Injection& injection) override {
    return on_injection_(injection);
  }

  std::function<void()> on_complete_;
  InjectionHandler on_injection_;
  std::optional<SocketFolder> sockets_;
  Switchboard switchboard_;
  std::optional<Children> children_;
  RemoteTeam team_;
  ListeningClock clock_;
};

}  // namespace nashnet
