#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace nashnet {

class Array;
struct ArrayFunction;
struct Definition;
struct Function;
struct Value;

enum class Reduction : std::uint8_t { kSum, kProduct, kMean, kMinimum, kMaximum };

/// A piece of a formula. The parser gives the shape, and the binder says what the names mean.
struct Syntax {
  enum class Kind : std::uint8_t {
    kNumber,
    kSum,      ///< Of the children; an inverted one is subtracted.
    kProduct,  ///< Of the children; an inverted one divides, and one marked @ is a matrix factor.
    kPower,    ///< Base, exponent.
    kComparison,  ///< Left, right; `name` is the symbol.
    kLoop,        ///< `for name in first..last`; the children are the two ends, or one vector.
    kGenerator,   ///< A body, then loops and the comparisons that filter them.
    kChain,       ///< A constraint's sides; each but the first has the symbol before it in a kLink.
    kLink,        ///< One side; `name` is the symbol.
    kList,        ///< `[children]`, or of what one kGenerator yields.
    kIndex,       ///< An expression, then indices into its value.
    kCall,        ///< `name(children)`.
    // Only before binding:
    kName,    ///< With its indices for children.
    kQuoted,  ///< A player's name.
    // Only after binding:
    kVariable,    ///< The one in `slot`.
    kParameter,   ///< `value`, with its indices for children.
    kDecision,    ///< Likewise.
    kDefined,     ///< `definition`, likewise, for the player in `slot`.
    kNeighbours,  ///< Of the player in `slot`.
    kReduction,   ///< Over every number that the children yield, or entry by entry.
  };

  Kind kind = Kind::kNumber;
  std::size_t at = 0;  ///< Where errors point.
  std::string name;
  double number = 0;
  std::vector<Syntax> children;
  bool is_inverted = false;
  bool is_matrix_factor = false;

  std::size_t slot = 0;
  const Value* value = nullptr;
  const Function* function = nullptr;
  const ArrayFunction* array_function = nullptr;
  const Definition* definition = nullptr;
  Reduction reduction{};
  /// A reduction inside loops that reads none of their variables, so once is enough.
  bool is_invariant = false;
  /// A reduction that is the same for every player and every turn, as sum(x) is.
  bool is_common = false;
  /// Its value, if that is linear: the first player to need it writes it out for all.
  mutable std::shared_ptr<const Array> common_value;
};

/// Both throw FormulaError. A constraint is a kGenerator whose body is a kChain.
Syntax parse_expression(std::string_view text);
Syntax parse_constraint(std::string_view text);

}  // namespace nashnet
