#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "agent/agent.hpp"
#include "agent/free_clock.hpp"
#include "agent/inbox.hpp"
#include "agent/outbox.hpp"
#include "core/method/round_batch.hpp"

namespace nashnet {

/// An agent's side of the protocol, from its Welcome on, for one player or several. It has no
/// socket and no clock: a message that is lost leaves it waiting, until the coordinator restores
/// it.
class AgentStateMachine {
 public:
  class Transport {
   public:
    Transport() = default;
    Transport(const Transport&) = delete;
    Transport& operator=(const Transport&) = delete;
    virtual ~Transport() = default;

    /// The agents that hear this one, and the keys of those that it hears.
    virtual void set_neighbours(const std::vector<wire::Contact>& listeners,
                                std::set<std::string> sender_keys, bool is_restore) = 0;
    /// `listener` is a place in that list.
    virtual void send_state(std::size_t listener, std::string state) = 0;
    virtual void send_to_coordinator(wire::ToCoordinator message) = 0;
  };

  /// `private_cost` is used for a Welcome that has no cost, and outlives the machine.
  AgentStateMachine(std::uint64_t run, const CostMaker& private_cost, Transport& transport)
      : run_(run), private_cost_(private_cost), transport_(transport) {}

  /// Takes a Welcome, a Setup or a Grant. Throws RunError if it is malformed.
  void handle_command(const wire::ToAgent& command);
  /// Takes a State from whoever proved to hold `key`.
  void handle_state(std::string_view bytes, std::string_view key);
  /// Plays a round or finishes a batch. False if it must wait for a message.
  bool advance();

  [[nodiscard]] bool has_free_clock() const { return free_.has_value(); }
  /// In place of `advance`, under a free clock. False if it must wait for `next_step`.
  bool advance_freely(Seconds now);
  /// Nothing if it has no rounds left. A message may bring it forward.
  [[nodiscard]] std::optional<Seconds> next_step() const;

  [[nodiscard]] std::uint64_t run() const { return run_; }
  [[nodiscard]] Round round() const { return round_; }
  [[nodiscard]] std::optional<PlayerIndex> awaited() const { return awaited_; }
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

 private:
  /// What a player is made from.
  struct Assignment {
    PlayerConfig config;
    std::shared_ptr<Cost> cost;
    bool is_private = false;
  };

  /// Whom a player hears, and who hears it.
  struct Links {
    std::vector<std::pair<PlayerIndex, std::string>> senders;  ///< With their keys.
    std::vector<wire::Contact> listeners;
  };

  struct FreeRun {
    /// A stretch of steps in which every in-neighbour should be heard.
    struct Watch {
      Seconds since{0};
      Round arrivals = 0;
      int steps = 0;
    };

    FreeClock clock;
    Round heard_round = 0;  ///< The highest that anybody is known to have reached in this epoch.
    Round reported_round = 0;
    Round arrivals_at_step = 0;
    Watch watch;
  };

  void add_players(const wire::Welcome& welcome);
  [[nodiscard]] bool is_next(std::uint32_t epoch, const wire::Setup& setup) const;
  void set_up(std::uint32_t epoch, const wire::Setup& setup);
  void connect_players(bool is_restore);
  void send_states(Round round);
  void take_messages();
  void step_players(const Inbox::Messages& remote);
  void send_report(const RoundBatch& batch, std::uint64_t number);
  bool accept_freely(std::string_view key);
  void finish_passed_batches();
  void watch_for_silence(Seconds now);
  [[nodiscard]] wire::Report report_of(std::size_t position, const RoundBatch& batch) const;
  [[nodiscard]] wire::ToCoordinator envelope() const;

  std::uint64_t run_;
  const CostMaker& private_cost_;
  Transport& transport_;

  // One entry a player in each. They lie apart, because a round reads only the last two.
  std::vector<Assignment> assignments_;
  std::vector<std::optional<Player>> players_;  ///< Empty until every Welcome has come.
  std::vector<MessageView> sent_;

  std::shared_ptr<std::any> cache_ = std::make_shared<std::any>();
  Round lead_ = 0;
  std::optional<FreeRun> free_;

  // A Setup for many players comes in parts.
  std::uint32_t next_epoch_ = 0;
  std::size_t players_set_up_ = 0;
  std::vector<Links> links_;  ///< Of each player, until all have come.

  Inbox inbox_;
  Outbox outbox_;
  /// For each player in turn, each in-neighbour's place among the players and then the inbox.
  std::vector<std::uint32_t> sources_;
  std::vector<std::size_t> source_counts_;

  bool is_ready_ = false;
  std::uint32_t epoch_ = 0;
  std::deque<RoundBatch> batches_;
  std::uint64_t batches_finished_ = 0;
  Round round_ = 0;
  bool has_sent_ = false;
  std::optional<PlayerIndex> awaited_;
  Traffic traffic_;
  std::uint64_t dropped_ = 0;

  // Kept between rounds for their storage.
  std::vector<const MessageView*> received_;
  wire::State outgoing_;
  std::unique_ptr<wire::State> incoming_ = std::make_unique<wire::State>();
};

}  // namespace nashnet
