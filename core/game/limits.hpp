#pragma once

#include <cstddef>

namespace nashnet {

inline constexpr std::size_t kMaxPlayers = 5'000;
inline constexpr std::size_t kMaxPlayerCoordinates = 1'000;
inline constexpr std::size_t kMaxCoordinates = 20'000;
/// Past either of the limits on players and coordinates in all, a game must be aggregative.
inline constexpr std::size_t kMaxAggregativeCoordinates = 2'400'000;
inline constexpr std::size_t kMaxSums = 1'000;
inline constexpr std::size_t kMaxSharedConstraints = 1'000;
inline constexpr std::size_t kMaxOwnConstraints = 5'000;  ///< Rows of one player.
/// Maxima and norms in one player's cost and constraints, or in the shared constraints.
inline constexpr std::size_t kMaxKinks = 2'000;
inline constexpr std::size_t kMaxArrayEntries = 1'000'000;
inline constexpr std::size_t kMaxDefinitions = 1'000;
inline constexpr std::size_t kMaxDefinedEntries = 100'000;  ///< That one formula reads.
inline constexpr std::size_t kMaxRecurrenceLength = 5'000;
inline constexpr std::size_t kMaxParameterNumbers = 5'000'000;
inline constexpr std::size_t kMaxListDepth = 4;

inline constexpr std::size_t kMaxFormulaBytes = 100'000;
inline constexpr std::size_t kMaxFormulaNesting = 64;

/// A limit for one formula and one for the whole game. A player's formula may take only its share
/// of the second, so that a game past it is refused at the first player and not at the last.
struct Allowance {
  std::size_t formula = 0;
  std::size_t game = 0;
};

/// Operations met while writing out every sum and product.
inline constexpr Allowance kMaxSteps{.formula = 10'000'000, .game = 500'000'000};
/// Instructions and terms that are left after constants are folded.
inline constexpr Allowance kMaxProgramSize{.formula = 1'000'000, .game = 40'000'000};

}  // namespace nashnet
