#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace nashnet {

struct Token {
  enum class Kind : std::uint8_t { kNumber, kName, kQuoted, kSymbol, kEnd };

  Kind kind = Kind::kEnd;
  std::size_t at = 0;     ///< The offset of its first byte.
  std::string_view text;  ///< A symbol in its plain spelling; quoted text without the quotes.
  double number = 0;

  /// Whether this is the symbol or the word `spelling`.
  [[nodiscard]] bool is(std::string_view spelling) const {
    return kind != Kind::kQuoted && text == spelling;
  }
};

/// The last token is kEnd. Tokens point into `formula`. Throws FormulaError.
std::vector<Token> tokenise(std::string_view formula);

bool is_name(std::string_view text);
/// Whether neither a parameter nor a loop variable may be called so.
bool is_reserved(std::string_view name);
inline bool is_neighbours(std::string_view name) {
  return name == "neighbours" || name == "neighbors";
}

}  // namespace nashnet
