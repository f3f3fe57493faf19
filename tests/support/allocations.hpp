#pragma once

#include <cstddef>

namespace nashnet {

/// How often this process has called operator new.
std::size_t allocations();

}  // namespace nashnet
