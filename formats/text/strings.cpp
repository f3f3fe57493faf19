#include "formats/text/strings.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <compare>
#include <limits>
#include <utility>

namespace nashnet {
namespace {

constexpr std::array<std::string_view, 8> kSpaces = {" ",      "\t",     "\n",     "\r",
                                                     "\u00A0", "\u202F", "\u200B", "\uFEFF"};
/// The minus sign, and the en dash that text copied from a paper often has instead.
constexpr std::string_view kTypesetMinus = "\u2212";
constexpr std::string_view kEnDash = "\u2013";
static_assert(kEnDash.size() == kTypesetMinus.size());

bool is_continuation_byte(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; }

/// Removes a run of digits from the front of `text`, and returns it without leading zeros.
std::string_view take_digits(std::string_view& text) {
  while (text.starts_with('0')) text.remove_prefix(1);
  const std::string_view digits(text.begin(), std::find_if_not(text.begin(), text.end(), is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

char to_lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

std::weak_ordering compare_naturally(std::string_view left, std::string_view right) {
  const auto rank = [](char letter) {
    return is_digit(letter) ? -1 : static_cast<unsigned char>(to_lower(letter));
  };
  while (!left.empty() && !right.empty()) {
    if (rank(left[0]) != rank(right[0])) return rank(left[0]) <=> rank(right[0]);
    if (is_digit(left[0])) {
      const std::string_view one = take_digits(left);
      const std::string_view other = take_digits(right);
      if (one != other) return std::pair(one.size(), one) <=> std::pair(other.size(), other);
    } else {
      left.remove_prefix(1);
      right.remove_prefix(1);
    }
  }
  return left.size() <=> right.size();
}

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
  std::transform(result.begin(), result.end(), result.begin(), to_lower);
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

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool naturally_before(std::string_view left, std::string_view right) {
  const std::weak_ordering order = compare_naturally(left, right);
  return std::is_eq(order) ? left < right : std::is_lt(order);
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

std::size_t LineFinder::line_at(std::size_t offset) {
  offset = std::min(offset, text_.size());
  const auto [from, to] = std::minmax(offset_, offset);
  const std::size_t crossed = line_of(text_.substr(from), to - from) - 1;
  line_ = offset > offset_ ? line_ + crossed : line_ - crossed;
  offset_ = offset;
  return line_;
}

std::string_view without_numpy_type(std::string_view text) {
  if (!text.ends_with(')')) return text;
  const std::size_t open = text.find('(');
  const std::string type = lower_case(text.substr(0, open));
  const auto in_name = [](char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '.'; };
  if (!(type.starts_with("np.") || type.starts_with("numpy.")) ||
      !std::ranges::all_of(type, in_name)) {
    return text;
  }
  text = text.substr(open + 1, text.size() - open - 2);
  const bool is_quoted = text.size() > 1 && text.front() == '\'' && text.back() == '\'';
  return is_quoted ? text.substr(1, text.size() - 2) : text;
}

std::optional<double> parse_number(std::string_view text) {
  text = without_numpy_type(trim(text));
  const bool typeset_minus = text.starts_with(kTypesetMinus) || text.starts_with(kEnDash);
  if (typeset_minus || text.starts_with('+')) {
    text.remove_prefix(typeset_minus ? kTypesetMinus.size() : 1);
    if (text.starts_with('-')) return std::nullopt;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return typeset_minus ? -value : value;
}

bool is_whole_number(std::string_view text) {
  const std::optional<double> value = parse_number(text);
  return value && std::abs(*value) < 1e15 && *value == std::floor(*value);
}

std::optional<std::size_t> parse_count(std::string_view text) {
  if (text.empty() || !std::all_of(text.begin(), text.end(), is_digit)) return std::nullopt;
  std::size_t count = std::numeric_limits<std::size_t>::max();
  std::from_chars(text.data(), text.data() + text.size(), count);
  return count;
}

}  // namespace nashnet
