#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/method/player.hpp"
#include "proto/wire.pb.h"

namespace nashnet {

/// Keeps what other agents' players have sent until the round after its own has been played.
class Inbox {
 public:
  /// Another agent's player that one of this agent's hears.
  struct Sender {
    std::string key;
    const Player* listener = nullptr;  ///< Judges whether its messages are well formed.
  };
  /// One entry a sender.
  using Messages = std::vector<std::optional<MessageView>>;

  /// Empties the inbox, and takes only from `senders` from now on. None can be more than `lead`
  /// rounds ahead, because it depends on this agent by some path.
  void open(const std::map<PlayerIndex, Sender>& senders, Round lead);
  /// The place of a sender in `Messages`.
  [[nodiscard]] std::size_t index_of(PlayerIndex sender) const;

  /// Takes `state` if all of it is new, timely, well formed and from senders that hold `key`, and
  /// leaves a used one in its place.
  bool accept(std::unique_ptr<wire::State>& state, std::string_view key, Round round);
  /// A sender whose state of `round` is missing.
  std::optional<PlayerIndex> awaited(Round round);
  /// Once none is awaited.
  [[nodiscard]] const Messages& received(Round round) const { return rounds_.at(round).messages; }

  // Under a free clock, only each sender's newest message is kept, and `arrivals` stands for time.

  /// As `accept`, but whatever its round.
  bool accept_newest(const wire::State& state, std::string_view key);
  [[nodiscard]] Round arrivals() const { return arrivals_; }
  /// A sender from whom nothing has come since there had been so many `arrivals`.
  [[nodiscard]] std::optional<PlayerIndex> silent_since(Round arrivals) const;
  [[nodiscard]] Messages received_since(Round arrivals) const;

 private:
  /// One sender's share of a State.
  struct Part {
    std::size_t index = 0;
    MessageView message;
  };
  struct RoundMessages {
    Messages messages;
    std::size_t complete = 0;  ///< So many of the first senders are known to have come.
    std::vector<std::unique_ptr<wire::State>> states;  ///< The messages point into them.
  };
  struct Newest {
    Round arrival = -1;
    Message message;
  };

  /// Fills `parts_`. False if one is malformed, or from a stranger.
  bool split(const wire::State& state, std::string_view key);
  RoundMessages& messages_of(Round round);

  Round lead_ = 0;
  std::vector<PlayerIndex> players_;  ///< Of the senders, sorted.
  std::vector<Sender> senders_;
  std::vector<Part> parts_;
  std::map<Round, RoundMessages> rounds_;
  std::vector<std::unique_ptr<wire::State>> used_states_;

  Round arrivals_ = 0;
  std::vector<Newest> newest_;
};

}  // namespace nashnet
