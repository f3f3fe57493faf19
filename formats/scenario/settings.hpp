#pragma once

#include <filesystem>
#include <string>

#include "formats/scenario/document.hpp"

namespace nashnet {

/// The origin of the one path that is relative to the working directory.
inline constexpr const char* kTopologyOption = "--topology";

/// Removes the keys that read_data_options reads, when their file is replaced by another.
void erase_data_options(Node& keys);

/// Does what `--topology FILE` asks.
void replace_topology(Node& scenario, const std::filesystem::path& file);

/// Does what `--set KEY=VALUE` asks. Throws InputError.
void apply_setting(Node& scenario, const std::string& setting);

/// Turns `topology: FILE` and `method: NAME` into the maps that they stand for.
void expand_short_forms(Node& scenario);

}  // namespace nashnet
