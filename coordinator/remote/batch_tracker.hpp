#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "coordinator/executor.hpp"
#include "proto/wire.pb.h"

namespace nashnet {

/// The batches of one epoch that are under way, and the reports that have come for them.
class BatchTracker {
 public:
  explicit BatchTracker(const Game& game) : game_(game) {}

  void clear();
  void add(std::span<const RoundBatch> batches);
  /// The batches that no Grant has held yet, if any.
  std::optional<wire::Grant> next_grant();

  /// Whether `report`, from the agent of `players`, was awaited and fits the game.
  bool accept(std::span<const PlayerIndex> players, const wire::Report& report);
  /// The oldest batch, once every player has reported it.
  std::optional<BatchResult> take_result();
  [[nodiscard]] const RoundBatch& oldest() const { return entries_.front().result.batch; }
  [[nodiscard]] std::uint64_t oldest_number() const { return first_; }
  [[nodiscard]] bool was_granted(std::uint64_t number) const { return number < sent_; }
  [[nodiscard]] bool empty() const { return entries_.empty(); }

 private:
  struct Entry {
    BatchResult result;
    std::vector<bool> has_reported;
    std::size_t missing = 0;
  };

  bool accept_player(PlayerIndex player, const wire::Report& report, Entry& entry) const;
  bool accept_iterate(PlayerIndex player, const wire::Report& report, BatchResult& result) const;

  const Game& game_;
  std::deque<Entry> entries_;
  std::uint64_t first_ = 0;  ///< The number of the first entry.
  std::uint64_t sent_ = 0;
};

}  // namespace nashnet
