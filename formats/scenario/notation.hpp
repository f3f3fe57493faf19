#pragma once

#include <string>
#include <vector>

#include "formats/scenario/field.hpp"

// Each rewrites a notation from another language, in place, as the plain form that the readers
// take. `game` is the section of that name.
namespace nashnet {

/// Splits MATLAB's `[5 -2]` and `[1 2; 3 4]`, which YAML takes for one formula. Throws InputError
/// where the spaces could mean either.
void split_spaced_lists(const Field& game);

/// Turns a null bound, in a list, a map or for one player, into an infinite one.
void replace_null_bounds(const Field& game, std::vector<std::string>& notices);

}  // namespace nashnet
