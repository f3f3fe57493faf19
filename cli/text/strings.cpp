#include "cli/text/strings.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>

namespace nashnet {
namespace {

constexpr std::array<std::string_view, 8> kSpaces = {" ",      "\t",     "\n",     "\r",
                                                     "\u00A0", "\u202F", "\u200B", "\uFEFF"};
constexpr std::string_view kTypesetMinus = "\u2212";

bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; }

}  // namespace

std::string_view trim(std::string_view text) {
  const auto is_visible_ascii = [](char letter) { return letter > ' ' && letter <= '~'; };
  while (!text.empty() && !(is_visible_ascii(text.front()) && is_visible_ascii(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && is_continuation_byte(text[length])) --length;
  std::string result = "'";
  for (const char letter : text.substr(0, length)) {
    result += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
  }
  return result + (length < text.size() ? "...'" : "'");
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::size_t line_of(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  const bool typeset_minus = text.starts_with(kTypesetMinus);
  if (typeset_minus || text.starts_with('+')) {
    text.remove_prefix(typeset_minus ? kTypesetMinus.size() : 1);
    if (text.starts_with('-')) return std::nullopt;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return typeset_minus ? -value : value;
}

std::optional<std::size_t> parse_count(std::string_view text) {
  if (text.empty() || !std::all_of(text.begin(), text.end(), is_digit)) return std::nullopt;
  std::size_t count = std::numeric_limits<std::size_t>::max();
  std::from_chars(text.data(), text.data() + text.size(), count);
  return count;
}

}  // namespace nashnet
