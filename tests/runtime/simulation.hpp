#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <random>

#include "agent/state_machine.hpp"
#include "coordinator/remote/remote_executor.hpp"
#include "coordinator/session.hpp"
#include "formats/scenario/scenario_file.hpp"

namespace nashnet {

/// Four players with unlike costs on an unbalanced digraph, changed by `settings`.
Scenario four_players(std::vector<std::string> settings = {});
Summary play_inline(const Scenario& scenario);

/// The coordinator's, or an agent's.
using Endpoint = std::string;
inline const Endpoint kCoordinator = "coordinator";

struct Packet {
  Endpoint from;
  Endpoint to;
  std::string bytes;
  bool is_state = false;
};

/// The real Session, RemoteExecutor and state machines, over a network and a clock that a test
/// controls. Each link keeps its order; a seed decides which link delivers next.
class Simulation final : RemoteExecutor::Host {
 public:
  Simulation(const Scenario& scenario, std::uint32_t seed);
  ~Simulation() override;

  /// Sees each packet as it is sent, and returns whether it goes on its way.
  std::function<bool(const Packet&)> tap = [](const Packet&) { return true; };

  /// Delivers a packet, or lets time pass if there is none.
  void step();
  /// Steps until `condition` holds or the run ends. Throws if neither ever happens.
  void run_until(const std::function<bool()>& condition);
  Summary finish();

  void post(Packet packet);
  /// An empty name asks for any free player.
  void start_agent(const std::string& player = "");
  void kill_agent(PlayerIndex player);
  /// It resumes from the last checkpoint that it kept.
  void restart_coordinator();

  [[nodiscard]] Session& session() { return *session_; }
  [[nodiscard]] std::uint64_t dropped() const { return executor_->dropped(); }
  [[nodiscard]] Round round() const { return executor_->agents().front().round; }
  [[nodiscard]] std::optional<PlayerIndex> player_at(const Endpoint& endpoint) const;
  /// Empty if nobody plays `player`.
  [[nodiscard]] Endpoint endpoint_of(PlayerIndex player) const;
  [[nodiscard]] const std::vector<std::string>& refusals() const { return refusals_; }

 private:
  class Agent;

  void send(const Route& route, std::string_view bytes) override;
  void on_complete() override {}
  void on_lost(PlayerIndex /*player*/, bool /*is_replaced*/) override {}
  wire::Receipt on_injection(const wire::Injection& /*injection*/) override { return {}; }

  void emit(Packet packet);
  void deliver_one();

  const Scenario& scenario_;
  Logger log_;
  std::mt19937 random_;
  std::uint64_t last_id_ = 0;
  Seconds now_{0};
  Seconds coordinator_started_{0};
  Seconds next_tick_{0};
  std::optional<Checkpoint> kept_;
  std::optional<RemoteExecutor> executor_;
  std::optional<Session> session_;
  std::map<Endpoint, std::unique_ptr<Agent>> agents_;
  std::map<std::pair<Endpoint, Endpoint>, std::deque<Packet>> links_;
  std::vector<std::string> refusals_;
};

}  // namespace nashnet
