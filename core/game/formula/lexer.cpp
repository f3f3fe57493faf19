#include "core/game/formula/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "core/game/formula/formula_error.hpp"
#include "core/game/limits.hpp"

namespace nashnet {
namespace {

using Pair = std::pair<std::string_view, std::string_view>;

/// Each symbol as typed, or as pasted from a paper, and its plain spelling. Longer ones go first.
constexpr auto kSymbols = std::to_array<Pair>(
    {{"**", "^"},     {"..", ".."},    {"<=", "<="},    {">=", ">="},     {"==", "=="},
     {"!=", "!="},    {"+", "+"},      {"-", "-"},      {"*", "*"},       {"/", "/"},
     {"^", "^"},      {"(", "("},      {")", ")"},      {"[", "["},       {"]", "]"},
     {",", ","},      {"<", "<"},      {">", ">"},      {"\u2212", "-"},  {"\u2013", "-"},
     {"\u00D7", "*"}, {"\u00B7", "*"}, {"\u22C5", "*"}, {"\u2264", "<="}, {"\u2265", ">="},
     {" ", ""},       {"\t", ""},      {"\n", ""},      {"\r", ""},       {"\u00A0", ""},
     {"\u2009", ""},  {"\u200B", ""},  {"\u202F", ""},  {"~=", "!="},     {"@", "@"}});

constexpr auto kQuotes =
    std::to_array<Pair>({{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}});

/// What people bring from other languages, and what to write here.
constexpr auto kFixes =
    std::to_array<Pair>({{"=", "write only the right-hand side of a cost, and == in a constraint"},
                         {":", "write a range as 1..n"},
                         {"%", "write mod(a, b) for a remainder, and 0.05 for 5%"},
                         {"{", "group with ( ) and index with [ ]"},
                         {"|", "write abs(u) or norm(v)"},
                         {".", "write *, / and ^ with no dot, and functions with no prefix"},
                         {"#", "put comments outside the formula"},
                         {"\\", "write formulas as in a program, not as in LaTeX"},
                         {"\u00B2", "write ^2"},
                         {"\u00B3", "write ^3"}});

constexpr auto kReserved =
    std::to_array<std::string_view>({"x", "N", "size", "players", "others", "for", "in", "if"});

template <std::size_t kCount>
const Pair* find_prefix(const std::array<Pair, kCount>& table, std::string_view text) {
  const auto found =
      std::ranges::find_if(table, [&](const Pair& pair) { return text.starts_with(pair.first); });
  return found == table.end() ? nullptr : &*found;
}

bool starts_with_digit(std::string_view text) {
  return !text.empty() && text[0] >= '0' && text[0] <= '9';
}

/// Any letter beyond ASCII counts, so that parameters can be Greek.
bool starts_with_letter(std::string_view text) {
  if (text.empty()) return false;
  const auto byte = static_cast<unsigned char>(text[0]);
  if (byte < 0x80) {
    return byte == '_' || (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
  }
  return find_prefix(kSymbols, text) == nullptr && find_prefix(kQuotes, text) == nullptr &&
         find_prefix(kFixes, text) == nullptr;
}

std::size_t name_length(std::string_view text) {
  std::size_t length = 0;
  while (starts_with_letter(text.substr(length)) ||
         (length > 0 && starts_with_digit(text.substr(length)))) {
    ++length;
  }
  return length;
}

class Lexer {
 public:
  explicit Lexer(std::string_view formula) : formula_(formula) {}

  std::vector<Token> run() {
    while (at_ < formula_.size()) at_ += read(formula_.substr(at_));
    tokens_.push_back({Token::Kind::kEnd, at_});
    return std::move(tokens_);
  }

 private:
  /// Reads one token from the front of `rest` and returns its length.
  std::size_t read(std::string_view rest) {
    if (const Pair* symbol = find_prefix(kSymbols, rest)) {
      if (!symbol->second.empty()) tokens_.push_back({Token::Kind::kSymbol, at_, symbol->second});
      return symbol->first.size();
    }
    if (starts_with_digit(rest.substr(rest.starts_with('.') ? 1 : 0))) return read_number(rest);
    if (const Pair* quotes = find_prefix(kQuotes, rest)) return read_quoted(rest, *quotes);
    if (const std::size_t length = name_length(rest); length > 0) {
      tokens_.push_back({Token::Kind::kName, at_, rest.substr(0, length)});
      return length;
    }
    const Pair* fix = find_prefix(kFixes, rest);
    fail(fmt::format("this character has no meaning in a formula; {}",
                     fix != nullptr ? fix->second : "remove it"));
  }

  std::size_t read_number(std::string_view rest) {
    double number = 0;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
    if (error != std::errc()) fail("this number is too large or too small to compute with");
    auto length = static_cast<std::size_t>(end - rest.data());
    if (rest.substr(length - 1).starts_with("..")) --length;
    tokens_.push_back({Token::Kind::kNumber, at_, rest.substr(0, length), number});
    return length;
  }

  std::size_t read_quoted(std::string_view rest, const Pair& quotes) {
    const std::size_t first = quotes.first.size();
    const std::size_t last = rest.find(quotes.second, first);
    if (last == std::string_view::npos) fail("this quote is never closed");
    tokens_.push_back({Token::Kind::kQuoted, at_, rest.substr(first, last - first)});
    return last + quotes.second.size();
  }

  [[noreturn]] void fail(std::string_view problem) const {
    throw FormulaError(formula_, at_, problem);
  }

  std::string_view formula_;
  std::size_t at_ = 0;
  std::vector<Token> tokens_;
};

}  // namespace

std::vector<Token> tokenise(std::string_view formula) {
  if (formula.size() > kMaxFormulaBytes) {
    throw FormulaError(formula, 0,
                       fmt::format("the formula is longer than the limit of {} bytes; put its "
                                   "numbers in parameters and write sum(... for j in ...)",
                                   kMaxFormulaBytes));
  }
  return Lexer(formula).run();
}

bool is_name(std::string_view text) { return !text.empty() && name_length(text) == text.size(); }

bool is_reserved(std::string_view name) {
  return std::ranges::find(kReserved, name) != kReserved.end();
}

}  // namespace nashnet
