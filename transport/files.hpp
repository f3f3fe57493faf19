#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace nashnet {

enum class Durability : std::uint8_t { kProcessCrash, kPowerLoss };

/// Replaces `file` whole or not at all. Throws RunError, naming the file, if the disk fails.
void write_atomically(const std::filesystem::path& file, std::string_view content,
                      Durability durability = Durability::kProcessCrash);

/// Makes the renames in `folder` survive a loss of power. Throws RunError if the disk fails.
void sync_folder(const std::filesystem::path& folder);

/// Writes each content under its file name into `folder`.
void write_files(const std::filesystem::path& folder,
                 const std::map<std::string, std::string>& files,
                 Durability durability = Durability::kProcessCrash);

/// The CRC-32 of `bytes`, in eight hexadecimal digits.
std::string checksum(std::string_view bytes);

/// The bytes of `file`, or nothing if it cannot be read.
std::optional<std::string> read_bytes(const std::filesystem::path& file);

}  // namespace nashnet
