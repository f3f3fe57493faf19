#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace nashnet {

/// How deep brackets, subgraphs or elements may nest in a topology or a table.
inline constexpr std::size_t kMaxNesting = 100;

/// A text file as UTF-8 with \n line ends and no byte-order mark, however it was saved.
/// Unpacks gzip. Throws InputError if it is missing, binary or over `max_bytes`.
std::string read_text(const std::filesystem::path& file, std::size_t max_bytes);

struct DecodedText {
  std::string text;
  bool guessed_code_page = false;  ///< Neither Unicode nor declared, so taken for Windows-1252.
};

/// The first and last steps of read_text. `file` only names the bytes in messages.
std::string read_at_most(const std::filesystem::path& file, std::size_t max_bytes);
DecodedText decode_text(std::string bytes, const std::string& file);

bool is_utf8(const std::string& bytes);

/// Throws InputError with "file: problem".
[[noreturn]] void fail_in(const std::string& file, std::string_view problem);
/// Throws InputError with "file:line: problem".
[[noreturn]] void fail_at(const std::string& file, std::size_t line, std::string_view problem);

}  // namespace nashnet
