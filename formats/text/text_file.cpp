#include "formats/text/text_file.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <memory>
#include <optional>
#include <system_error>

#include "core/error.hpp"
#include "formats/binary/archive.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

/// Nothing if `bytes` are not valid in `from`, or if this system does not know that encoding.
std::optional<std::string> transcode(std::string bytes, const std::string& from, const char* to) {
  iconv_t opened = iconv_open(to, from.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  std::string result;
  std::array<char, 16384> chunk{};
  char* input = bytes.data();
  std::size_t input_left = bytes.size();
  while (input_left > 0) {
    char* output = chunk.data();
    std::size_t output_left = chunk.size();
    const std::size_t status = iconv(converter.get(), &input, &input_left, &output, &output_left);
    if (status == static_cast<std::size_t>(-1) && errno != E2BIG) return std::nullopt;
    result.append(chunk.data(), output);
  }
  return result;
}

std::optional<std::string> wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";

  // With no mark, UTF-16 still shows: mostly ASCII text has a zero in every other byte.
  const std::string_view sample = bytes.substr(0, 512);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t at = 0; at < sample.size(); ++at) zeros[at % 2] += sample[at] == '\0' ? 1 : 0;
  if (zeros[0] == 0 && zeros[1] > sample.size() / 4) return "UTF-16LE";
  if (zeros[1] == 0 && zeros[0] > sample.size() / 4) return "UTF-16BE";
  return std::nullopt;
}

std::optional<std::string> from_declared_xml_encoding(const std::string& bytes) {
  if (!bytes.starts_with("<?xml")) return std::nullopt;
  const std::string_view declaration = std::string_view{bytes}.substr(0, bytes.find("?>"));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return std::nullopt;
  const std::string_view rest = declaration.substr(open + 1);
  const std::string encoding = lower_case(rest.substr(0, rest.find_first_of("\"'/")));
  if (encoding.empty() || encoding.starts_with("utf")) return std::nullopt;
  return transcode(bytes, encoding, "UTF-8");
}

void refuse_binary(std::string_view bytes, const std::string& file) {
  std::string_view fix = "export it as text";
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    fix = "save a workbook as .xlsx with no password, or unpack an archive";
  } else if (bytes.starts_with("\x1F\x8B") || bytes.starts_with("BZh91AY") ||
             bytes.starts_with("\xFD"
                               "7zXZ")) {
    fix = "it is compressed, so unpack it first";
  } else if (bytes.find('\0') == std::string_view::npos) {
    return;
  }
  throw InputError(fmt::format("{}: this is a binary file, not text; {}", file, fix));
}

/// Empties the ``` lines around a text that was pasted from Markdown.
std::string without_fence(std::string text) {
  constexpr std::string_view kFence = "\n```";
  if (!text.starts_with(kFence.substr(1)) || !trim(text).ends_with(kFence)) return text;
  text.erase(text.rfind(kFence) + 1);
  return text.erase(0, text.find('\n'));
}

std::string with_plain_line_ends(std::string_view text) {
  while (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // The end-of-file mark of DOS.
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\r'), text.size());
    result += text.substr(0, end);
    text.remove_prefix(end);
    if (text.empty()) break;
    result += '\n';
    // Python's csv module ends lines with \r\r\n on Windows.
    text.remove_prefix(text.starts_with("\r\r\n") ? 3 : text.starts_with("\r\n") ? 2 : 1);
  }
  return result;
}

}  // namespace

std::string read_at_most(const std::filesystem::path& file, std::size_t max_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) {
    throw InputError(fmt::format("{}: this is a folder; name a file", file.string()));
  }
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw InputError(fmt::format("{}: cannot be read: {}", file.string(),
                                 std::generic_category().message(errno)));
  }
  // In chunks, because a pipe does not tell its size.
  std::string bytes;
  std::array<char, 65536> chunk{};
  while (stream.read(chunk.data(), chunk.size()).gcount() > 0) {
    bytes.append(chunk.data(), static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > max_bytes) {
      throw InputError(fmt::format("{}: the file is larger than the limit of {:.3g} MiB",
                                   file.string(), static_cast<double>(max_bytes) / (1 << 20)));
    }
  }
  if (stream.bad()) throw InputError(fmt::format("{}: reading failed midway", file.string()));
  return bytes;
}

bool is_utf8(const std::string& bytes) {
  const auto is_ascii = [](unsigned char byte) { return byte < 0x80; };
  // By way of UTF-16, because iconv lets code points past Unicode's last through to UTF-8.
  return std::all_of(bytes.begin(), bytes.end(), is_ascii) || transcode(bytes, "UTF-8", "UTF-16LE");
}

DecodedText decode_text(std::string bytes, const std::string& file) {
  if (const auto encoding = wide_encoding(bytes)) {
    auto text = transcode(std::move(bytes), *encoding, "UTF-8");
    if (!text) throw InputError(fmt::format("{}: damaged or truncated {} text", file, *encoding));
    bytes = std::move(*text);
  }
  refuse_binary(bytes, file);
  if (is_utf8(bytes)) return {without_fence(with_plain_line_ends(bytes))};
  if (const auto text = from_declared_xml_encoding(bytes)) return {with_plain_line_ends(*text)};

  if (bytes.starts_with(kUtf8Mark)) bytes.erase(0, kUtf8Mark.size());
  // Latin-1 takes the five bytes that Windows-1252 leaves out, so distinct names stay distinct.
  for (const char* code_page : {"WINDOWS-1252", "ISO-8859-1"}) {
    if (const auto text = transcode(bytes, code_page, "UTF-8")) {
      return {with_plain_line_ends(*text), true};
    }
  }
  throw InputError(fmt::format("{}: unknown text encoding; save the file as UTF-8", file));
}

std::string read_text(const std::filesystem::path& file, std::size_t max_bytes) {
  return decode_text(gunzip_if_needed(read_at_most(file, max_bytes), max_bytes, file), file).text;
}

void fail_in(const std::string& file, std::string_view problem) {
  throw InputError(fmt::format("{}: {}", file, problem));
}

void fail_at(const std::string& file, std::size_t line, std::string_view problem) {
  throw InputError(fmt::format("{}:{}: {}", file, line, problem));
}

}  // namespace nashnet
