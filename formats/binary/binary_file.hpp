#pragma once

#include <filesystem>
#include <optional>
#include <variant>

#include "formats/binary/array.hpp"

namespace nashnet {

struct BinaryData {
  std::string_view format;  ///< xlsx, npy, npz or mat, which is also the extension.
  std::variant<Table, NumericArray> content;
};

/// The sheet or array that `options` choose; nothing if `bytes` are in none of these formats.
/// Throws InputError, also for a `sheet` or a `variable` that such a file cannot have.
std::optional<BinaryData> read_binary(std::string_view bytes, const std::filesystem::path& file,
                                      const DataOptions& options);

}  // namespace nashnet
