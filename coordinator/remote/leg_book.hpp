#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "coordinator/team.hpp"
#include "proto/wire.pb.h"

namespace nashnet {

/// The legs of one epoch that are under way, and the reports that have come for them.
class LegBook {
 public:
  explicit LegBook(const Game& game) : game_(game) {}

  void clear();
  void add(std::span<const Leg> legs);
  /// The legs that no Grant has held yet, if any.
  std::optional<wire::Grant> next_grant();

  /// Whether `report` was awaited and fits the game.
  bool accept(PlayerIndex player, const wire::Report& report);
  /// The oldest leg, once every player has ended it.
  std::optional<Arrival> take_arrival();
  [[nodiscard]] bool empty() const { return entries_.empty(); }

 private:
  struct Entry {
    Arrival arrival;
    std::vector<bool> has_reported;
    std::size_t missing = 0;
  };

  bool accept_standing(PlayerIndex player, const wire::Report& report, Arrival& arrival) const;

  const Game& game_;
  std::deque<Entry> entries_;
  std::uint64_t first_ = 0;  ///< The number of the first entry.
  std::uint64_t sent_ = 0;
};

}  // namespace nashnet
