#pragma once

#include <cstddef>

namespace nashnet {

/// How many times this program has called operator new.
std::size_t allocations();

}  // namespace nashnet
