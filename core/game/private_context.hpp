#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/game/game.hpp"

namespace nashnet {

/// What a player that brings its own cost knows of the game.
struct PrivateContext {
  std::vector<std::string> names;
  Layout layout;
  PlayerIndex self = 0;
  Box box;
  Vector start;                                        ///< If empty, so is `box`.
  std::optional<std::vector<PlayerIndex>> neighbours;  ///< In the first topology.
};

}  // namespace nashnet
