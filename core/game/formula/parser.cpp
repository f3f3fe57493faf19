#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/game/formula/formula_error.hpp"
#include "core/game/formula/lexer.hpp"
#include "core/game/formula/syntax.hpp"
#include "core/game/limits.hpp"

namespace nashnet {
namespace {

using Kind = Syntax::Kind;

constexpr auto kComparisons = std::to_array<std::string_view>({"<=", ">=", "==", "!=", "<", ">"});

bool is_comparison(const Token& token) {
  return std::ranges::any_of(kComparisons, [&](auto symbol) { return token.is(symbol); });
}

template <typename... Children>
Syntax node(Kind kind, std::size_t at, std::string_view name, Children... children) {
  Syntax syntax{.kind = kind, .at = at, .name = std::string(name)};
  (syntax.children.push_back(std::move(children)), ...);
  return syntax;
}

/// Recursive descent over this grammar:
///
///     constraint = sum ("<=" | ">=" | "==") sum {("<=" | ">=" | "==") sum} clauses
///     comparison = sum ("<=" | ">=" | "==" | "!=" | "<" | ">") sum
///     clauses    = {"for" name "in" ("players" | "others" | sum [".." sum]) {"if" comparison}}
///     sum        = product {("+" | "-") product}
///     product    = signed {("*" | "/" | "@") signed}
///     signed     = ("+" | "-") signed | atom ["^" signed]
///     atom       = number | quoted | group {"[" sum {"," sum} "]"}
///     group      = name | name "(" items ")" | "(" sum ")" | "[" items "]"
///     items      = sum (clauses | {"," sum})
class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text), tokens_(tokenise(text)) {}

  Syntax whole_expression() { return finished(sum()); }

  Syntax whole_constraint() {
    Syntax chain = node(Kind::kChain, next().at, "", sum());
    if (!is_comparison(next())) reject("<=, >= or ==");
    while (is_comparison(next())) {
      const Token& symbol = take();
      if (symbol.text.size() == 1 || symbol.is("!=")) {
        fail(symbol.at, "a constraint is written with <=, >= or ==");
      }
      chain.children.push_back(node(Kind::kLink, symbol.at, symbol.text, sum()));
    }
    return finished(with_clauses(std::move(chain)));
  }

 private:
  Syntax comparison() {
    Syntax left = sum();
    if (!is_comparison(next())) reject("<=, >= or ==");
    const Token& symbol = take();
    return node(Kind::kComparison, symbol.at, symbol.text, std::move(left), sum());
  }

  Syntax with_clauses(Syntax body) {
    Syntax generator = node(Kind::kGenerator, next().at, "", std::move(body));
    const std::size_t outer_depth = depth_;
    while (accept("for")) {
      descend();
      add_loop(generator.children);
      while (accept("if")) {
        descend();
        generator.children.push_back(comparison());
      }
    }
    depth_ = outer_depth;
    return generator;
  }

  void add_loop(std::vector<Syntax>& clauses) {
    const Token& variable = take();
    if (variable.kind != Token::Kind::kName || is_reserved(variable.text)) {
      fail(variable.at, "a free name must follow 'for', as in 'for j in players'");
    }
    if (!accept("in")) fail(next().at, "'in' must come here, as in 'for j in players'");
    const std::size_t at = next().at;
    const auto name = [&](std::string_view text) { return node(Kind::kName, at, text); };
    const bool is_others = accept("others");
    if (is_others || accept("players")) {
      clauses.push_back(node(Kind::kLoop, at, variable.text, Syntax{.number = 1}, name("N")));
      if (!is_others) return;
      if (variable.is("i")) fail(variable.at, "i is the player itself; write 'for j in others'");
      clauses.push_back(node(Kind::kComparison, at, "!=", name(variable.text), name("i")));
      return;
    }
    Syntax first = sum();
    clauses.push_back(node(Kind::kLoop, at, variable.text, std::move(first)));
    if (accept("..")) clauses.back().children.push_back(sum());
  }

  Syntax sum() { return chain(Kind::kSum, "+", "-", &Parser::product); }
  Syntax product() { return chain(Kind::kProduct, "*", "/", &Parser::signed_power); }

  /// One node for the whole chain keeps the tree shallow however long the formula is.
  Syntax chain(Kind kind, std::string_view plain, std::string_view inverse,
               Syntax (Parser::*operand)()) {
    Syntax first = (this->*operand)();
    const auto goes_on = [&] {
      return next().is(plain) || next().is(inverse) || (kind == Kind::kProduct && next().is("@"));
    };
    if (!goes_on()) return first;
    Syntax result = node(kind, next().at, "", std::move(first));
    while (goes_on()) {
      const Token& symbol = take();
      result.children.push_back((this->*operand)());
      result.children.back().is_inverted = symbol.is(inverse);
      result.children.back().is_matrix_factor = symbol.is("@");
    }
    return result;
  }

  Syntax signed_power() {
    descend();
    Syntax result;
    if (next().is("+") || next().is("-")) {
      const Token& sign = take();
      result = node(Kind::kSum, sign.at, "", signed_power());
      result.children[0].is_inverted = sign.is("-");
    } else {
      result = atom();
      if (const std::size_t at = next().at; accept("^")) {
        result = node(Kind::kPower, at, "", std::move(result), signed_power());
      }
    }
    --depth_;
    return result;
  }

  Syntax atom() {
    const Token& token = take();
    if (token.kind == Token::Kind::kNumber) return {.at = token.at, .number = token.number};
    if (token.kind == Token::Kind::kQuoted) return node(Kind::kQuoted, token.at, token.text);
    if (token.kind == Token::Kind::kName && !token.is("for")) {
      if (!next().is("(")) return with_indices(node(Kind::kName, token.at, token.text));
      return indexed(with_items(node(Kind::kCall, token.at, token.text), take(), ")"));
    }
    if (token.is("[")) return indexed(with_items(node(Kind::kList, token.at, ""), token, "]"));
    if (!token.is("(")) fail(token.at, "a number, a name or ( is missing here");
    Syntax inner = sum();
    close(token, ")");
    return indexed(std::move(inner));
  }

  Syntax indexed(Syntax value) {
    if (!next().is("[")) return value;
    return with_indices(node(Kind::kIndex, next().at, "", std::move(value)));
  }

  Syntax with_indices(Syntax result) {
    while (next().is("[")) {
      const Token& opening = take();
      do result.children.push_back(sum());
      while (accept(","));
      close(opening, "]");
    }
    return result;
  }

  Syntax with_items(Syntax result, const Token& opening, std::string_view closing) {
    result.children.push_back(sum());
    if (next().is("for")) {
      result.children[0] = with_clauses(std::move(result.children[0]));
    } else {
      while (accept(",")) result.children.push_back(sum());
    }
    close(opening, closing);
    return result;
  }

  void close(const Token& opening, std::string_view closing) {
    if (accept(closing)) return;
    if (next().kind != Token::Kind::kEnd) reject(closing);
    fail(opening.at, fmt::format("this {} is never closed; add a {}", opening.text, closing));
  }

  Syntax finished(Syntax syntax) {
    if (next().kind == Token::Kind::kEnd) return syntax;
    if (next().is(")") || next().is("]")) {
      fail(next().at, fmt::format("this {} closes nothing; remove it", next().text));
    }
    if (is_comparison(next())) {
      fail(next().at,
           "a comparison cannot stand here; use lower, upper, constraints or shared for limits");
    }
    reject("an operator");
  }

  /// Fails at a token that follows a complete operand.
  [[noreturn]] void reject(std::string_view expected) const {
    const Token& token = next();
    if (token.is("for")) fail(token.at, "'for' belongs inside sum( ), prod( ) or mean( )");
    if (token.is("if")) fail(token.at, "'if' only filters a loop: 'for j in players if j > i'");
    if (token.is(",")) fail(token.at, "a comma cannot stand here; write decimals with a point");
    if (token.is("(") || (token.kind != Token::Kind::kSymbol && token.kind != Token::Kind::kEnd)) {
      fail(token.at, "an operator is missing before this; write * to multiply");
    }
    fail(token.at, fmt::format("{} is missing here", expected));
  }

  void descend() {
    if (++depth_ <= kMaxFormulaNesting) return;
    fail(next().at,
         fmt::format("the formula nests deeper than the limit of {} levels", kMaxFormulaNesting));
  }

  [[nodiscard]] const Token& next() const { return tokens_[std::min(place_, tokens_.size() - 1)]; }
  const Token& take() { return tokens_[std::min(place_++, tokens_.size() - 1)]; }
  bool accept(std::string_view spelling) {
    if (!next().is(spelling)) return false;
    ++place_;
    return true;
  }
  [[noreturn]] void fail(std::size_t at, std::string_view problem) const {
    throw FormulaError(text_, at, problem);
  }

  std::string_view text_;
  std::vector<Token> tokens_;
  std::size_t place_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace

Syntax parse_expression(std::string_view text) { return Parser(text).whole_expression(); }
Syntax parse_constraint(std::string_view text) { return Parser(text).whole_constraint(); }

}  // namespace nashnet
