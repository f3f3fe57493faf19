#pragma once

// The options, parameters and series of consensus that have fixed places in the wire messages and
// in a run's files. proto/released_fields.cpp and report/ put them there by these names.
namespace nashnet::released {

inline constexpr const char* kAlpha = "alpha";
inline constexpr const char* kStep = "step";
inline constexpr const char* kBalance = "balance";
inline constexpr const char* kXi = "xi";  ///< A player's estimate of its own entry.
inline constexpr const char* kXiMovement = "xi_movement";  ///< The largest change in one round.

}  // namespace nashnet::released
