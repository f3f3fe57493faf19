#include "formats/topology/dot_lexer.hpp"

#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

using Kind = DotToken::Kind;

constexpr std::string_view kNoBreakSpace = "\u00A0";

bool continues_word(std::string_view text) {
  if (text.empty() || text.starts_with(kNoBreakSpace)) return false;
  const char letter = text.front();
  return is_letter(letter) || is_digit(letter) || letter == '_' || letter == '.' ||
         static_cast<unsigned char>(letter) >= 0x80;
}

bool starts_with_edge(std::string_view text) {
  return text.starts_with("->") || text.starts_with("--");
}

}  // namespace

bool is_dot_keyword(std::string_view word) {
  return is_one_of(lower_case(word), {"strict", "graph", "digraph", "subgraph", "node", "edge"});
}

DotToken DotLexer::next() {
  skip_blanks();
  if (rest_.empty()) return {Kind::kEnd, "", line_};
  if (rest_.starts_with("/*")) return {Kind::kError, "a comment is never closed", line_};
  if (rest_.starts_with('"')) return quoted_text();
  if (rest_.starts_with('<')) return html();
  if (starts_with_edge(rest_)) return {Kind::kSymbol, std::string(take(2)), line_};
  if (continues_word(rest_.substr(rest_.starts_with('-') ? 1 : 0))) return word();
  return {Kind::kSymbol, std::string(take(1)), line_};
}

std::string_view DotLexer::take(std::size_t length) {
  const std::string_view taken = rest_.substr(0, length);
  line_ += line_of(taken, taken.size()) - 1;
  rest_.remove_prefix(taken.size());
  return taken;
}

void DotLexer::skip_blanks() {
  while (!rest_.empty()) {
    if (static_cast<unsigned char>(rest_.front()) <= ' ') {
      take(1);
    } else if (rest_.starts_with(kNoBreakSpace)) {
      take(kNoBreakSpace.size());
    } else if (rest_.starts_with("//") || rest_.starts_with('#')) {
      take(rest_.find('\n'));
    } else if (rest_.starts_with("/*") && rest_.find("*/", 2) != kNotFound) {
      take(rest_.find("*/", 2) + 2);
    } else {
      return;
    }
  }
}

// Graphviz cuts 2a, 1e-3 and n-1 in two, and so invents nodes. Here they stay whole or are refused.
DotToken DotLexer::word() {
  std::size_t length = 1;
  bool has_sign_inside = false;
  for (; length < rest_.size() && !starts_with_edge(rest_.substr(length)); ++length) {
    const bool is_sign = rest_[length] == '-' || rest_[length] == '+';
    if (!is_sign && !continues_word(rest_.substr(length))) break;
    has_sign_inside = has_sign_inside || is_sign;
  }
  const std::string_view text = take(length);
  if ((has_sign_inside || text.starts_with('-')) && !parse_number(text)) {
    return {Kind::kError, "put " + excerpt(text) + " in double quotes if it is one name", line_};
  }
  if (is_dot_keyword(text)) return {Kind::kKeyword, lower_case(text), line_};
  return {Kind::kName, std::string(text), line_};
}

DotToken DotLexer::quoted_text() {
  DotToken token{Kind::kName, "", line_};
  while (rest_.starts_with('"')) {
    take(1);
    while (!rest_.starts_with('"')) {
      if (rest_.empty()) return {Kind::kError, "a quote is never closed", token.line};
      if (rest_.starts_with("\\\n")) {
        take(2);
        continue;
      }
      if (rest_.starts_with("\\\"") || rest_.starts_with("\\\\")) take(1);
      token.text += take(1);
    }
    take(1);
    skip_blanks();
    if (!rest_.starts_with('+')) return token;
    take(1);
    skip_blanks();
  }
  return {Kind::kError, "+ must join two quoted texts", line_};
}

DotToken DotLexer::html() {
  const std::size_t line = line_;
  std::size_t depth = 0;
  for (std::size_t at = 0; at < rest_.size(); ++at) {
    if (rest_[at] == '<') ++depth;
    if (rest_[at] == '>' && --depth == 0) {
      return {Kind::kName, std::string(take(at + 1).substr(1, at - 1)), line};
    }
  }
  return {Kind::kError, "a < is never closed; an arrow is written a -> b", line};
}

}  // namespace nashnet
