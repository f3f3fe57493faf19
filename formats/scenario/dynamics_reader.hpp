#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/game/game.hpp"
#include "formats/scenario/values.hpp"

namespace nashnet {

/// Reads `dynamics` under `game` and under each of `players`, for `Game::plants`. Throws
/// InputError, also for a plant that cannot be steered.
std::vector<std::optional<Plant>> read_plants(const Field& game,
                                              const std::vector<std::optional<Field>>& players,
                                              const std::vector<std::string>& names,
                                              const Layout& layout, ValueReader& values);

}  // namespace nashnet
