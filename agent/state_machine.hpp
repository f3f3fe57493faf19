#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "agent/agent.hpp"
#include "agent/inbox.hpp"
#include "core/method/round_batch.hpp"

namespace nashnet {

/// One player's side of the protocol, from its Welcome on. It has no socket and no clock: a message
/// that is lost leaves it waiting, until the coordinator restores it.
class AgentStateMachine {
 public:
  class Transport {
   public:
    Transport() = default;
    Transport(const Transport&) = delete;
    Transport& operator=(const Transport&) = delete;
    virtual ~Transport() = default;

    /// Takes the in-neighbours and listeners of `setup`.
    virtual void set_neighbours(const wire::Setup& setup) = 0;
    virtual void send_to_listeners(std::string_view state) = 0;
    virtual void send_to_coordinator(wire::ToCoordinator message) = 0;
  };

  /// `private_cost` is used if `welcome` has no cost. Throws RunError if it is malformed.
  AgentStateMachine(std::uint64_t run, const wire::Welcome& welcome, const CostMaker& private_cost,
                    Transport& transport);

  /// Takes a Setup or a Grant.
  void handle_command(const wire::ToAgent& command);
  /// Takes a State from whoever proved to hold `key`.
  void handle_state(std::string_view bytes, std::string_view key);
  /// Plays a round or finishes a batch. False if it must wait for a message.
  bool advance();

  [[nodiscard]] std::uint64_t run() const { return run_; }
  [[nodiscard]] const PlayerConfig& config() const { return config_; }
  [[nodiscard]] Round round() const { return round_; }
  [[nodiscard]] std::optional<PlayerIndex> awaited() const { return awaited_; }
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

 private:
  void set_up(std::uint32_t epoch, const wire::Setup& setup);
  void send_state();
  void finish_batch();
  [[nodiscard]] wire::ToCoordinator envelope() const;

  std::uint64_t run_;
  PlayerConfig config_;
  bool is_private_;
  std::shared_ptr<Cost> cost_;
  Transport& transport_;

  std::optional<Player> player_;
  Inbox inbox_;
  std::uint32_t epoch_ = 0;
  std::deque<RoundBatch> batches_;
  std::uint64_t batches_finished_ = 0;
  Round round_ = 0;
  bool has_sent_ = false;
  std::optional<PlayerIndex> awaited_;
  Traffic traffic_;
  std::uint64_t dropped_ = 0;

  // Kept between rounds for their storage.
  Message message_;
  wire::State outgoing_;
  wire::State incoming_;
  std::string bytes_;
};

}  // namespace nashnet
