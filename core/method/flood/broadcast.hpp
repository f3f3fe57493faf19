#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/archive.hpp"
#include "core/method/method.hpp"

namespace nashnet::flood {

/// Passes every player's report along the arrows until all have them all; that is one pass. It
/// knows nothing of the graph, nor of what the reports mean.
///
/// Nobody can end a pass before everyone has begun it, so players are never more than one pass
/// apart, and the last two passes are all that anyone may still need.
class Broadcast {
 public:
  /// `reports` lays out the players' reports. With `always_repeats`, each message says all that
  /// the player knows; otherwise only what is new.
  Broadcast(Layout reports, PlayerIndex self, bool always_repeats);

  /// Forgets every pass. `digest` stands for what the reports are about.
  void begin_first_pass(std::uint32_t digest, VectorView own_report);
  void begin_next_pass(std::uint32_t digest, VectorView own_report);

  MessageView message();
  /// What was sent is no longer new.
  void mark_sent();
  /// Makes the next message say everything, for listeners who may have missed something.
  void repeat();

  [[nodiscard]] bool is_well_formed(MessageView message) const;
  /// Takes the reports of the current pass from a well-formed message.
  void receive(MessageView message);

  [[nodiscard]] bool is_complete() const { return current_.order.size() == layout_.players(); }
  /// Everyone's report, once the pass is complete.
  [[nodiscard]] Vector reports() const { return by_player(current_); }
  /// The first pass for which a neighbour had another digest. Its reports were not taken.
  [[nodiscard]] std::optional<std::uint64_t> disputed_pass() const;

  void save(Saver& own, Saver& common) const;
  void load(Loader& own, Loader& common);

 private:
  /// Reports are kept in the order in which they came, so that what is new is always at the end.
  struct Pass {
    std::uint32_t digest = 0;
    std::vector<bool> is_known;
    std::vector<std::uint64_t> order;  ///< Their players.
    Vector values;
    std::size_t sent = 0;         ///< How many of them have been sent on,
    std::size_t values_sent = 0;  ///< and how many values those have.
  };

  void clear(Pass& pass) const;
  static void learn(Pass& pass, PlayerIndex player, VectorView report);
  [[nodiscard]] Vector by_player(const Pass& pass) const;
  void append_news(const Pass& pass);

  Layout layout_;
  PlayerIndex self_;
  bool always_repeats_;
  std::uint64_t number_ = 0;  ///< Of the current pass, from 1.
  std::uint64_t disputed_ = 0;
  Pass previous_;
  Pass current_;
  Message sent_;
};

}  // namespace nashnet::flood
