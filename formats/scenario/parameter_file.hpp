#pragma once

#include <filesystem>
#include <string>

#include "formats/binary/binary_file.hpp"
#include "formats/scenario/parameter_table.hpp"

namespace nashnet {

/// A table of parameters in text, in a sheet or in an array.
struct ParameterFile {
  std::variant<Table, NumericArray> content;
  /// Text as UTF-8, or a binary file byte for byte. With the same options it reads the same.
  std::string copy;
  std::string_view extension = "csv";
  /// How a file that could mean something else was read; empty if there was no doubt.
  std::string assumption;
};

/// `bytes` are the content of `file`. Throws InputError.
ParameterFile parse_parameter_file(std::string bytes, const std::filesystem::path& file,
                                   const TableOptions& options, const Scope& scope);

/// As table_value. An array has no headings and no names unless the options say so.
Value parameter_value(const ParameterFile& file, const TableOptions& options, Scope& scope);

}  // namespace nashnet
