#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace nashnet {

struct Function;
struct Value;

enum class Reduction : std::uint8_t { kSum, kProduct, kMean, kMinimum, kMaximum };

/// A piece of a formula. The parser gives the shape, and the binder says what the names mean.
struct Syntax {
  enum class Kind : std::uint8_t {
    kNumber,
    kSum,         ///< Of the children; an inverted one is subtracted.
    kProduct,     ///< Of the children; an inverted one divides.
    kPower,       ///< Base, exponent.
    kComparison,  ///< Left, right; `name` is the symbol.
    kLoop,        ///< `for name in first..last`; the children are the two ends.
    kGenerator,   ///< A body, then loops and the comparisons that filter them.
    kCall,        ///< `name(children)`.
    // Only before binding:
    kName,    ///< With its indices for children.
    kQuoted,  ///< A player's name.
    // Only after binding:
    kVariable,   ///< The one in `slot`.
    kParameter,  ///< `value`, with its indices for children.
    kDecision,   ///< Likewise.
    kReduction,  ///< Over every number that the children yield.
  };

  Kind kind = Kind::kNumber;
  std::size_t at = 0;  ///< Where errors point.
  std::string name;
  double number = 0;
  std::vector<Syntax> children;
  bool is_inverted = false;

  std::size_t slot = 0;
  const Value* value = nullptr;
  const Function* function = nullptr;
  Reduction reduction{};
  /// A reduction inside loops that reads none of their variables, so once is enough.
  bool is_invariant = false;
};

/// Both throw FormulaError. A constraint is a kGenerator whose body is a kComparison.
Syntax parse_expression(std::string_view text);
Syntax parse_constraint(std::string_view text);

}  // namespace nashnet
