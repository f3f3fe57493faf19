#pragma once

#include <vector>

#include "core/types.hpp"

namespace nashnet {

struct Rate {
  std::size_t to = 0;
  double value = 0;
};

/// A Laplacian as a Markov chain: each state's positive rates to other states, sorted by state.
/// The diagonal is implied, so nothing here subtracts, and tiny entries keep all their digits.
using Chain = std::vector<std::vector<Rate>>;

/// Keeps a rate that underflows from cutting the chain in two.
inline constexpr double kSmallestRate = 1e-300;

double total_rate(const std::vector<Rate>& rates);
/// Sorts one state's rates and adds up those to the same state.
void merge_rates(std::vector<Rate>& rates);

/// Gaussian elimination in the form of Grassmann, Taksar and Heyman.
struct ReducedChain {
  /// A state, with its rates at the time it was removed.
  struct Step {
    std::size_t state = 0;
    double total = 0;
    std::vector<Rate> out;
    std::vector<Rate> in;  ///< Here `to` is where the rate comes from.
  };
  std::vector<Step> steps;
  std::vector<std::size_t> kept;  ///< The states of `core`, as the whole chain numbers them.
  Chain core;
};

/// Removes all states but one where that is affordable: small graphs, rings, grids, trees. Where
/// it would fill the matrix in, removes only the sparse fringe and leaves a core for iteration.
ReducedChain reduce(const Chain& chain);

/// A partition of the states into at most half as many groups.
struct Grouping {
  std::vector<std::size_t> group_of;
  std::size_t groups = 0;
};

/// Joins each state to its strongest neighbour, so that weak cuts run between groups.
Grouping group_by_strength(const Chain& chain);
/// The chain among the groups, with each state's rates multiplied by its `mass`.
Chain coarsen(const Chain& chain, const Grouping& grouping, VectorView mass);

}  // namespace nashnet
