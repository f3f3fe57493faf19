#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace nashnet {

/// A player's place in the natural order of names, from 0. Users count from 1.
using PlayerIndex = std::size_t;
/// A count of exchanges between neighbours. Round 0 is the start.
using Round = std::int64_t;
using Seconds = std::chrono::duration<double>;

using Vector = std::vector<double>;
using VectorView = std::span<const double>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
inline constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

}  // namespace nashnet
