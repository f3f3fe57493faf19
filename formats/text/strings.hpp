#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace nashnet {

inline constexpr std::size_t kNotFound = std::string_view::npos;

/// Without the white space, no-break spaces and zero-width spaces at either end.
std::string_view trim(std::string_view text);
/// Changes ASCII letters only.
std::string lower_case(std::string_view text);
/// A user's text for a message: in quotes, on one line, and cut short if long.
std::string excerpt(std::string_view text);
/// Whether `word` is among `words`.
bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);
/// Digits compare as numbers and letter case only breaks ties: 2, 10, alice, Bob, s2, s10.
bool naturally_before(std::string_view left, std::string_view right);

/// Removes the first line from `text` and returns it, without its \n.
std::string_view take_line(std::string_view& text);
/// The line, from 1, that holds the byte at `offset`.
std::size_t line_of(std::string_view text, std::size_t offset);

/// line_of for many offsets, each near the one before.
class LineFinder {
 public:
  explicit LineFinder(std::string_view text) : text_(text) {}
  std::size_t line_at(std::size_t offset);

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  std::size_t line_ = 1;
};

/// The 0.5 of np.float64(0.5), which is how NumPy 2 prints a scalar; any other text as it is.
std::string_view without_numpy_type(std::string_view text);
/// The whole of `text` as a number with a decimal point, in any locale. Takes inf and nan, and
/// NumPy's scalars.
std::optional<double> parse_number(std::string_view text);
/// Such as 1, 1.0 or 1e3, and small enough to be exact.
bool is_whole_number(std::string_view text);
/// The whole of `text` as digits; too many of them give the largest count.
std::optional<std::size_t> parse_count(std::string_view text);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
inline bool is_letter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

}  // namespace nashnet
