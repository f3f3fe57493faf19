#pragma once

#include <filesystem>
#include <optional>
#include <vector>

namespace nashnet {

/// Draws one run, or several overlaid, and returns the file that it wrote.
std::filesystem::path write_report(const std::vector<std::filesystem::path>& runs,
                                   const std::optional<std::filesystem::path>& out);

}  // namespace nashnet
