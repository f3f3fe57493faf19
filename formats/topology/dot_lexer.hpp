#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace nashnet {

struct DotToken {
  enum class Kind : std::uint8_t { kName, kKeyword, kSymbol, kEnd, kError };
  Kind kind = Kind::kEnd;
  std::string text;  ///< Unquoted; a keyword in lower case; for an error, what is wrong.
  std::size_t line = 1;

  [[nodiscard]] bool is(std::string_view keyword_or_symbol) const {
    return (kind == Kind::kKeyword || kind == Kind::kSymbol) && text == keyword_or_symbol;
  }
};

bool is_dot_keyword(std::string_view word);

/// Splits the DOT language into tokens, leaving out comments.
class DotLexer {
 public:
  explicit DotLexer(std::string_view text) : rest_(text) {}
  DotToken next();

 private:
  std::string_view take(std::size_t length);
  void skip_blanks();
  DotToken word();
  DotToken quoted_text();
  DotToken html();

  std::string_view rest_;
  std::size_t line_ = 1;
};

}  // namespace nashnet
