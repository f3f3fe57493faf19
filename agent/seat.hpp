#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "agent/inbox.hpp"
#include "core/method/leg.hpp"

namespace nashnet {

/// One player's side of the protocol, from its Welcome on. It has no socket and no clock: a message
/// that is lost leaves it waiting, until the coordinator restores it.
class Seat {
 public:
  class Wires {
   public:
    Wires() = default;
    Wires(const Wires&) = delete;
    Wires& operator=(const Wires&) = delete;
    virtual ~Wires() = default;

    /// Takes the in-neighbours and listeners of `setup`.
    virtual void rewire(const wire::Setup& setup) = 0;
    virtual void tell_listeners(std::string_view state) = 0;
    virtual void tell_coordinator(wire::ToCoordinator message) = 0;
  };

  /// `private_cost` is used if `welcome` has no cost. Throws RunError if it is malformed.
  Seat(std::uint64_t run, const wire::Welcome& welcome, std::shared_ptr<Cost> private_cost,
       Wires& wires);

  /// Takes a Setup or a Grant.
  void obey(const wire::ToAgent& order);
  /// Takes a State from whoever proved to hold `key`.
  void hear(std::string_view bytes, std::string_view key);
  /// Plays a round or ends a leg. False if it must hear something first.
  bool advance();

  [[nodiscard]] std::uint64_t run() const { return run_; }
  [[nodiscard]] const Share& share() const { return share_; }
  [[nodiscard]] Round round() const { return round_; }
  [[nodiscard]] std::optional<PlayerIndex> awaited() const { return awaited_; }
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

 private:
  void set_up(std::uint32_t epoch, const wire::Setup& setup);
  void speak();
  void end_leg();
  [[nodiscard]] wire::ToCoordinator envelope() const;

  std::uint64_t run_;
  Share share_;
  bool is_private_;
  std::shared_ptr<Cost> cost_;
  Wires& wires_;

  std::optional<Player> player_;
  Inbox inbox_;
  std::uint32_t epoch_ = 0;
  std::deque<Leg> legs_;
  std::uint64_t legs_ended_ = 0;
  Round round_ = 0;
  bool has_spoken_ = false;
  std::optional<PlayerIndex> awaited_;
  Traffic traffic_;
  std::uint64_t dropped_ = 0;

  // Kept between rounds for their storage.
  Message said_;
  wire::State outgoing_;
  wire::State incoming_;
  std::string bytes_;
};

}  // namespace nashnet
