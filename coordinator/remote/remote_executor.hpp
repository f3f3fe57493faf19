#pragma once

#include <deque>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "coordinator/executor.hpp"
#include "coordinator/remote/agent_registry.hpp"
#include "coordinator/remote/batch_tracker.hpp"
#include "coordinator/remote/latest_reports.hpp"
#include "core/events.hpp"
#include "core/logger.hpp"

namespace nashnet {

/// The process engine: the coordinator's side of the protocol, with no socket and no clock.
///
/// Nothing is ever sent twice. Whatever goes wrong, be it a dead agent, a new address or a lost
/// message, ends as a Failure, and the restore that answers it opens a new epoch.
class RemoteExecutor final : public Executor {
 public:
  class Host {
   public:
    Host() = default;
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;
    virtual ~Host() = default;

    virtual void send(const Route& route, std::string_view bytes) = 0;
    /// Every player has an agent, at least one of them new.
    virtual void on_complete() = 0;
    /// The process of `player`, and of any others that it played, is lost.
    virtual void on_lost(PlayerIndex player, bool is_replaced) = 0;
    virtual wire::Receipt on_injection(const wire::Injection& injection) = 0;
  };

  /// `wait` is how long a player may be without an agent after the last one came.
  RemoteExecutor(const Scenario& scenario, std::uint64_t run, Seconds wait, Host& host,
                 Logger& log);

  void restore(Reconfiguration reconfiguration, const Snapshot& snapshot) override;
  void reconfigure(Reconfiguration reconfiguration) override;
  void grant(std::span<const RoundBatch> batches) override;
  std::optional<ExecutorEvent> poll() override;
  [[nodiscard]] bool is_complete() const override { return registry_.is_complete(); }
  [[nodiscard]] Seconds round_trip() const override {
    // Rounds are granted ahead by it, at the risk of a replay, which a free clock cannot make.
    return latest_ ? Seconds{0} : round_trip_;
  }
  [[nodiscard]] bool wants_checkpoint() const override { return has_leaving_agents_; }

  void receive(const Route& route, std::string_view bytes);
  /// Part of a long message has come from each of `routes`.
  void note_transfers(const std::set<Route>& routes);
  /// Sets the time and checks the deadlines; due several times a heartbeat.
  void tick(Seconds now);
  void reserve(std::span<const PlayerIndex> players, std::int64_t pid);
  /// `how` completes "player 3 ...". An orderly leave uses up none of runtime.restarts.
  ///
  void mark_lost(PlayerIndex player, const std::string& how, bool is_orderly = false);
  void count_dropped(std::uint64_t messages) { dropped_ += messages; }

  /// Tells every agent, and any that connects later, that the run is over.
  void shut_down(const wire::Goodbye& goodbye);
  [[nodiscard]] bool have_all_left() const { return registry_.is_empty(); }

  [[nodiscard]] const std::vector<AgentInfo>& agents() const { return agents_; }
  [[nodiscard]] const Placement& placement() const { return registry_.placement(); }
  [[nodiscard]] std::uint64_t dropped() const;
  [[nodiscard]] Seconds heartbeat() const { return heartbeat_; }
  /// An answer that fits any heartbeat.
  [[nodiscard]] std::string serialised_echo() const { return serialise(echo()); }

 private:
  bool handle(const Route& route, const wire::ToCoordinator& message);
  void handle_heartbeat(const Route& route, const wire::ToCoordinator& message);
  void update_agent(AgentRecord& agent, const wire::Presence& presence);
  bool handle_ready(AgentRecord& agent);
  bool handle_report(AgentRecord& agent, const wire::Report& report);
  void take_results();
  void handle_farewell(const wire::ToCoordinator& message);

  void assign_pending_agents();
  void compare_build(const AgentRecord& agent);
  void welcome(const AgentRecord& agent);
  void open_epoch(Reconfiguration reconfiguration, std::optional<Snapshot> snapshot);
  void send_setups();
  [[nodiscard]] wire::Setup setup_of(PlayerIndex player, const Reconfiguration& reconfiguration,
                                     const std::optional<Snapshot>& snapshot) const;
  void send_grants();
  void release_leaving_agents();
  void report_failure(Failure failure);

  void check_missing_agents();
  void note_transfer(AgentRecord& agent);
  void check_progress();
  void check_long_rounds();
  void stop_waiting_for_unready();
  void close_free_batches();
  void check_free_links();

  void send(const Route& route, wire::ToAgent message);
  [[nodiscard]] std::string serialise(wire::ToAgent message) const;
  [[nodiscard]] wire::ToAgent echo() const;
  [[nodiscard]] Seconds current_timeout() const;
  [[nodiscard]] Seconds stall_time() const;
  [[nodiscard]] bool is_playing() const { return unready_ == 0 && !awaits_restore_; }

  const Scenario& scenario_;
  std::uint64_t run_;
  Seconds wait_;
  Seconds heartbeat_;
  Host& host_;
  Logger& log_;
  AgentRegistry registry_;
  BatchTracker batches_;
  std::optional<LatestReports> latest_;  ///< Present under a free clock.
  std::vector<AgentInfo> agents_;
  std::vector<int> crashes_;  ///< By player.
  std::set<std::string> build_warnings_;
  std::uint64_t dropped_ = 0;

  std::uint32_t epoch_ = 0;
  std::optional<Reconfiguration> unsent_reconfiguration_;
  std::optional<Snapshot> unsent_snapshot_;  ///< Present if that is a restore.
  std::size_t unready_;                      ///< Players.
  bool awaits_restore_ = false;
  bool has_leaving_agents_ = false;
  std::deque<ExecutorEvent> events_;
  std::optional<std::string> fatal_error_;
  std::optional<wire::Goodbye> goodbye_;

  Seconds now_{0};
  Seconds round_trip_{0};
  std::size_t missing_ = 0;
  Seconds last_membership_change_{0};
  Seconds last_reminder_{0};
  Seconds last_progress_{0};
  std::optional<Seconds> congested_until_;
  Seconds longest_round_told_{0};
  Round furthest_ = -1;
  int stalls_ = 0;  ///< Since `furthest_` was reached.
  Seconds setups_sent_at_{0};
  std::optional<Seconds> link_silent_since_;
  int reconnections_ = 0;  ///< Since every link was last heard.
};

}  // namespace nashnet
