#pragma once

#include <filesystem>
#include <string>

namespace nashnet {

/// A text file as UTF-8 with \n line ends and no byte-order mark, however it was saved.
/// Throws InputError if it is missing, binary or over `max_bytes`.
std::string read_text(const std::filesystem::path& file, std::size_t max_bytes);

}  // namespace nashnet
