#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace nashnet {

/// Without the white space, no-break spaces and zero-width spaces at either end.
std::string_view trim(std::string_view text);
/// Changes ASCII letters only.
std::string lower_case(std::string_view text);
/// A user's text for a message: in quotes, on one line, and cut short if long.
std::string excerpt(std::string_view text);

/// Removes the first line from `text` and returns it, without its \n.
std::string_view take_line(std::string_view& text);
/// The line, from 1, that holds the byte at `offset`.
std::size_t line_of(std::string_view text, std::size_t offset);

/// The whole of `text` as a number with a decimal point, in any locale. Takes inf and nan.
std::optional<double> parse_number(std::string_view text);
/// The whole of `text` as digits; too many of them give the largest count.
std::optional<std::size_t> parse_count(std::string_view text);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

}  // namespace nashnet
