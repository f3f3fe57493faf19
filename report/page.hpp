#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace nashnet {

/// The page with the data of these runs' folders inside. With no run it is the live page, which
/// asks its server for the data.
std::string page_html(std::span<const std::filesystem::path> runs);
/// The page with these JSON objects inside.
std::string page_with(std::span<const std::string> entries);

/// What the page calls a run: its folder's own name, even if that is given as ".".
std::string run_name(const std::filesystem::path& folder);

/// The files of page/, joined by the build.
std::string_view page_template();

}  // namespace nashnet
