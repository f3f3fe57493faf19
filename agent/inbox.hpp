#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/method/player.hpp"
#include "proto/wire.pb.h"

namespace nashnet {

/// Keeps what other agents' players have sent until its round is played. Storage is reused.
class Inbox {
 public:
  /// Another agent's player that one of this agent's hears.
  struct Sender {
    std::string key;
    const Player* listener = nullptr;  ///< Judges whether its messages are well formed.
  };

  /// Empties the inbox, and takes only from `senders` from now on. None can be more than `lead`
  /// rounds ahead, because it depends on this agent by some path.
  void open(const std::map<PlayerIndex, Sender>& senders, Round lead);
  /// The place of a sender in `received`.
  [[nodiscard]] std::size_t index_of(PlayerIndex sender) const;

  /// Whether all of `state` was new, timely, well formed and from senders that hold `key`.
  bool accept(const wire::State& state, std::string_view key, Round round);

  /// A sender whose state of `round` is missing.
  std::optional<PlayerIndex> awaited(Round round);
  /// One message a sender, once none is awaited.
  [[nodiscard]] std::span<const Message* const> received() const { return received_; }

  // Under a free clock, only each sender's newest message is kept, and `arrivals` stands for time.

  /// As `accept`, but whatever its round, which is overwritten.
  bool accept_newest(wire::State& state, std::string_view key);
  [[nodiscard]] Round arrivals() const { return arrivals_; }
  /// A sender from whom nothing has come since there had been so many `arrivals`.
  [[nodiscard]] std::optional<PlayerIndex> silent_since(Round arrivals) const;
  /// Makes `received` hold what has come since then, and null for those who were silent.
  void collect_since(Round arrivals);

 private:
  struct Slot {
    Round round = -1;
    Message message;
  };
  struct Source {
    Sender sender;
    std::vector<Slot> slots;

    Slot* find(Round round);
    [[nodiscard]] bool has_sent_since(Round arrivals) const {
      return !slots.empty() && slots.front().round > arrivals;
    }
    /// `round` is the one being played.
    bool accept(Round sent, VectorView values, std::span<const std::uint64_t> tags, Round round);
  };

  Source* find_source(PlayerIndex sender, std::string_view key);

  Round lead_ = 0;
  Round arrivals_ = 0;
  std::vector<PlayerIndex> senders_;  ///< Sorted.
  std::vector<Source> sources_;       ///< One a sender.
  std::size_t next_source_ = 0;       ///< The likeliest to be looked up next.
  std::vector<const Message*> received_;
  /// The first `checked_` sources have sent round `checked_round_`.
  std::size_t checked_ = 0;
  Round checked_round_ = -1;
};

}  // namespace nashnet
