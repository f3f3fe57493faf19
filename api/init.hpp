#pragma once

#include <filesystem>
#include <string>

namespace nashnet {

/// Writes a commented scenario and topology, overwriting nothing, and says what to do next.
std::string init(const std::filesystem::path& folder);

}  // namespace nashnet
