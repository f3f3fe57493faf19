#pragma once

#include "core/scenario.hpp"

namespace nashnet {

/// Decides how many rounds are granted at a time, and when. None of it changes a result.
class Pacer {
 public:
  explicit Pacer(const RuntimeOptions& options);

  /// How many of the `wanted` rounds to grant now, with `outstanding` not yet reported.
  Round take(Round wanted, Round outstanding, Seconds now);
  /// Tells it that all players have played `rounds` more.
  void observe(Round rounds, Seconds now);

 private:
  bool is_automatic_;
  std::optional<double> pace_;
  Round window_;
  Round observed_ = 0;
  Seconds observed_since_{0};
  std::optional<Seconds> scheduled_until_;
};

}  // namespace nashnet
