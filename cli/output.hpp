#pragma once

#include <string_view>

namespace nashnet {

/// Writes a result to standard output, ending its last line. Throws RunError if the disk is full.
void print(std::string_view text);

}  // namespace nashnet
