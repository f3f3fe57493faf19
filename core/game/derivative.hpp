#pragma once

#include <vector>

#include "core/game/builder.hpp"
#include "core/game/layout.hpp"

namespace nashnet {

/// Appends the derivatives of the last instruction in the coordinates `own`, and says where each
/// one is. Reverse mode: all of them together take a small multiple of the program's own work.
std::vector<Operand> append_gradient(Builder& builder, Block own);

}  // namespace nashnet
