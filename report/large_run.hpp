#pragma once

#include <string>
#include <vector>

#include "core/events.hpp"
#include "core/game/layout.hpp"

// A run that is too large to list shows a sample of its players, and distributions over them all.
namespace nashnet {

bool is_large_run(std::size_t players, std::size_t coordinates);
/// Every player, or in a large run a hundred that are evenly spaced.
std::vector<PlayerIndex> traced_players(const Layout& layout);
/// What is known of the players' decisions and costs.
struct Distribution {
  std::string name;
  Vector values;  ///< Sorted, finite and at least one.

  [[nodiscard]] double quantile(double fraction) const;
  /// How many values fall in each of `bins` equal parts of their range.
  [[nodiscard]] std::vector<std::size_t> histogram(std::size_t bins) const;
};

/// None unless the run is large.
std::vector<Distribution> distributions(const Summary& summary);
/// The decisions added up over the players, coordinate by coordinate.
Vector total_profile(const Summary& summary);

}  // namespace nashnet
