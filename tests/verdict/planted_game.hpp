#pragma once

#include <cstdint>
#include <string>

#include "core/types.hpp"

namespace nashnet {

/// A random game whose only equilibrium is known, or that has none, disguised so as to mislead.
struct PlantedGame {
  std::string family;
  std::string topology;  ///< DOT.
  std::string game;      ///< The scenario's `game` map.
  Vector solution;       ///< Empty if there is none.
  /// Whether double precision and each method plainly suffice, so that giving up is a failure.
  bool consensus_must_solve = false;
  bool flood_must_solve = false;
  bool has_shared = false;
};

PlantedGame plant_game(std::uint32_t seed);

}  // namespace nashnet
