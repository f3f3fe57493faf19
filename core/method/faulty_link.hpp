#pragma once

#include <optional>
#include <vector>

#include "core/method/method.hpp"

namespace nashnet {

/// Whether `player` steps in `round`. That depends only on these and on `options`.
bool is_active(const NetworkOptions& options, PlayerIndex player, Round round);

/// A message that a faulty link is holding.
struct HeldMessage {
  Round sent = 0;
  Round due = 0;
  Message message;
};

/// Simulates loss and delay on one arrow, at the listener's end. A message's fate depends only on
/// the seed, the arrow and the round, so every engine and every replay sees the same faults.
class FaultyLink {
 public:
  FaultyLink(const NetworkOptions& options, PlayerIndex sender, PlayerIndex listener);

  /// A player speaks at the start, and after each round in which it has stepped.
  [[nodiscard]] bool is_sender_silent(Round round) const {
    return round > 0 && !is_active(options_, sender_, round - 1);
  }
  /// Takes what was sent in `round`, and gives the latest message that has come by then, if any.
  const MessageView* carry(Round round, MessageView sent);
  /// The same for a round in which nothing was sent.
  const MessageView* deliver(Round round);

  [[nodiscard]] std::vector<HeldMessage> save() const;
  void load(std::vector<HeldMessage> held);

 private:
  /// How many rounds late the message of `round` is; nothing if it is lost.
  [[nodiscard]] std::optional<Round> lateness(Round round) const;

  NetworkOptions options_;
  PlayerIndex sender_;
  std::uint64_t arrow_seed_;
  /// The first `count_` are in order of sending. The rest keep their storage for reuse.
  std::vector<HeldMessage> held_;
  std::size_t count_ = 0;
  MessageView delivered_;
};

}  // namespace nashnet
