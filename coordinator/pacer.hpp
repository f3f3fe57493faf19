#pragma once

#include <deque>
#include <utility>

#include "core/scenario.hpp"

namespace nashnet {

/// Decides how many rounds are granted at a time, and when. None of it changes a result.
class Pacer {
 public:
  explicit Pacer(const RuntimeOptions& options);

  /// How many of the `wanted` rounds to grant now, with `outstanding` not yet reported.
  Round take(Round wanted, Round outstanding, Seconds now);
  /// Tells it that all players have played `rounds` more.
  void observe(Round rounds, Seconds now, Seconds round_trip);
  /// How many rounds must be outstanding for distant players never to wait for a grant.
  [[nodiscard]] Round lead() const;

 private:
  bool is_automatic_;
  std::optional<double> pace_;
  Round window_;
  Round observed_ = 0;
  Seconds observed_since_{0};
  std::deque<std::pair<Seconds, Round>> recent_;  ///< What was observed in the last round trip,
  Round recent_rounds_ = 0;                       ///< and its sum.
  std::optional<Seconds> scheduled_until_;
};

}  // namespace nashnet
