#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "coordinator/remote/leg_book.hpp"
#include "coordinator/remote/roster.hpp"
#include "coordinator/team.hpp"

namespace nashnet {

/// The process engine: the coordinator's side of the protocol, with no socket and no clock.
///
/// Nothing is ever sent twice. Whatever goes wrong, be it a dead agent, a new address or a lost
/// message, ends as a Setback, and the restore that answers it opens a new epoch.
class RemoteTeam final : public Team {
 public:
  class Host {
   public:
    Host() = default;
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;
    virtual ~Host() = default;

    virtual void send(const Route& route, std::string_view bytes) = 0;
    /// Every seat is taken, by others than before, and no round has been played since.
    virtual void on_complete() = 0;
    /// The process of `player` has been given up.
    virtual void on_lost(PlayerIndex player, bool is_replaced) = 0;
    virtual wire::Receipt on_injection(const wire::Injection& injection) = 0;
  };

  /// `wait` is how long an empty seat may stay so after the last agent came.
  RemoteTeam(const Scenario& scenario, std::uint64_t run, Seconds wait, Host& host);

  void restore(Orders orders, const Snapshot& snapshot) override;
  void turn(Orders orders) override;
  void grant(std::span<const Leg> legs) override;
  std::optional<News> poll() override;
  [[nodiscard]] bool is_complete() const override { return roster_.is_complete(); }
  [[nodiscard]] bool wants_checkpoint() const override { return has_leavers_; }

  void receive(const Route& route, std::string_view bytes);
  /// Sets the time and minds the deadlines; due several times a heartbeat.
  void tick(Seconds now);
  void reserve(PlayerIndex player, std::int64_t pid);
  /// `how` completes "player 3 ...".
  void lose(PlayerIndex player, const std::string& how);
  void count_dropped(std::uint64_t messages) { dropped_ += messages; }

  /// Tells every agent, and any that calls later, that the run is over.
  void dismiss(const wire::Goodbye& goodbye);
  [[nodiscard]] bool have_all_left() const { return roster_.is_empty(); }

  [[nodiscard]] const std::vector<AgentInfo>& agents() const { return agents_; }
  [[nodiscard]] std::uint64_t dropped() const;

 private:
  bool handle(const Route& route, const wire::ToCoordinator& message);
  void greet(const Route& route, const wire::ToCoordinator& message);
  void note_presence(PlayerIndex player, const wire::Presence& presence);
  bool note_ready(PlayerIndex player);
  bool note_report(PlayerIndex player, const wire::Report& report);
  void note_farewell(const wire::ToCoordinator& message);

  void seat_applicants();
  void welcome(PlayerIndex player);
  void open_epoch(Orders orders, std::optional<Snapshot> snapshot);
  void send_setups();
  void send_grants();
  void let_leavers_go();
  void set_back(Setback setback);

  void mind_vacancies();
  void mind_stall();

  void send(const Route& route, wire::ToAgent message);
  [[nodiscard]] std::string sealed(wire::ToAgent message) const;
  [[nodiscard]] Seconds stall_time() const;
  [[nodiscard]] bool is_playing() const { return unready_ == 0 && !is_set_back_; }

  const Scenario& scenario_;
  std::uint64_t run_;
  Seconds wait_;
  Seconds heartbeat_;
  Host& host_;
  Roster roster_;
  LegBook legs_;
  std::vector<AgentInfo> agents_;
  std::vector<std::uint64_t> dropped_by_;
  std::uint64_t dropped_ = 0;

  std::uint32_t epoch_ = 0;
  std::optional<Orders> unsent_orders_;
  std::optional<Snapshot> unsent_snapshot_;  ///< Present if those orders are a restore.
  std::vector<bool> is_ready_;
  std::size_t unready_;
  bool is_set_back_ = false;
  bool has_leavers_ = false;
  std::deque<News> news_;
  std::optional<std::string> failure_;
  std::optional<wire::Goodbye> goodbye_;

  Seconds now_{0};
  std::size_t missing_ = 0;
  Seconds last_coming_or_going_{0};
  Seconds last_reminder_{0};
  Seconds last_progress_{0};
  Round furthest_ = -1;
  int stalls_ = 0;  ///< Since `furthest_` was reached.
};

}  // namespace nashnet
