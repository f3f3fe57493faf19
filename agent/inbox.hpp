#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/method/player.hpp"
#include "proto/wire.pb.h"

namespace nashnet {

/// Keeps what the in-neighbours have sent until its round is played. Their storage is reused.
class Inbox {
 public:
  /// No sender can be more than `players` rounds ahead, because it depends on this one by some
  /// path.
  explicit Inbox(std::size_t players) : lead_(static_cast<Round>(players)) {}

  /// Empties the inbox, and takes only from the in-neighbours of `setup` from now on.
  void open(const wire::Setup& setup);

  /// Whether `state` was new, timely, well formed and from the in-neighbour that holds `key`.
  bool accept(const wire::State& state, std::string_view key, Round round, const Player& player);

  /// An in-neighbour that whose state of `round` is missing.
  std::optional<PlayerIndex> awaited(Round round);
  /// One message an in-neighbour, once none is awaited.
  std::span<const Message* const> received(Round round);

 private:
  struct Slot {
    Round round = -1;
    Message message;
  };
  struct Source {
    PlayerIndex sender = 0;
    std::string key;
    std::vector<Slot> slots;

    Slot* find(Round round);
  };

  Round lead_;
  std::vector<Source> sources_;  ///< Sorted by sender.
  std::vector<const Message*> received_;
  /// The first `checked_` sources have sent round `checked_round_`.
  std::size_t checked_ = 0;
  Round checked_round_ = -1;
};

}  // namespace nashnet
