#pragma once

#include <string>
#include <vector>

#include "core/game/game.hpp"
#include "formats/scenario/inputs.hpp"

namespace nashnet {

/// Reads, compiles and checks the `game` section. Throws InputError.
Game read_game(const Field& section, const std::vector<std::string>& names, Inputs& inputs);

/// Compiles the file that holds a private player's cost. Throws InputError.
Program read_cost_file(const Field& root, const std::vector<std::string>& names,
                       const Layout& layout, PlayerIndex self, Inputs& inputs);

}  // namespace nashnet
