#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/method/round_batch.hpp"
#include "proto/wire.pb.h"

namespace nashnet {

/// Under a free clock, the last that each player has reported. That stands in for a player who is
/// late for a batch, so nobody holds up the others.
class LatestReports {
 public:
  explicit LatestReports(std::size_t players);

  /// Batches are numbered afresh. After a restore, so is the traffic counted.
  void open_epoch(bool is_restore);
  /// Whether `report` fits the agent of `players`. `oldest` numbers the first batch still open.
  bool accept(std::span<const PlayerIndex> players, const wire::Report& report,
              std::uint64_t oldest);

  /// Whether every player has reported once, so that a batch can do without any of them.
  [[nodiscard]] bool has_everyone() const { return unheard_ == 0; }
  /// Whether the oldest batch, `number`, is over: somebody has finished it, and the others have too
  /// or have had their time.
  bool is_over(std::uint64_t number, Seconds now);
  /// What `player` is taken to report for a batch that is over.
  [[nodiscard]] wire::Report report_for(PlayerIndex player, std::uint64_t number,
                                        const RoundBatch& batch) const;

 private:
  struct Entry {
    wire::Report report;
    std::uint64_t finished = 0;  ///< Batches of this epoch.
    bool is_late = false;        ///< It is not waited for until it has caught up.
  };

  std::vector<Entry> entries_;
  std::size_t unheard_;
  Seconds grace_;
  std::uint64_t most_finished_ = 0;
  std::optional<Seconds> deadline_;
  std::size_t punctual_ = 0;  ///< So many of the first players need not be asked about again.
};

}  // namespace nashnet
