#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace nashnet {

enum class DecimalMark : std::uint8_t { kUnstated, kPoint, kComma };

/// The keys that topologies and parameter tables share. Each settles what a file may leave open.
struct DataOptions {
  std::string sheet;           ///< Of a workbook: a name, or a number from 1.
  std::string variable;        ///< Of a MAT-file or an .npz archive.
  std::optional<bool> header;  ///< Whether the first row holds headings.
  DecimalMark decimal = DecimalMark::kUnstated;
};

}  // namespace nashnet
