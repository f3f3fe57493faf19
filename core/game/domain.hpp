#pragma once

#include <memory>
#include <vector>

#include "core/game/tape.hpp"

namespace nashnet {

/// Where a compiled cost is defined: conditions on the arguments of its logarithms, roots,
/// quotients and inverse sines. A pole splits the domain, and each side is a region of its own.
class Domain {
 public:
  Domain(const Program& program, Block own);

  /// As the members of Cost with these names.
  [[nodiscard]] bool is_defined_everywhere() const { return conditions_.empty(); }
  bool is_reachable(VectorView from, VectorView to);
  double step_limit(VectorView from, VectorView to, Movers movers);

 private:
  enum class Kind : std::uint8_t {
    kNonNegative,
    kUnderRoot,  ///< Not negative, and the slope is infinite at zero.
    kNonZero,
    kWithinOne,
    kSineNonZero,
    kCosineNonZero,
  };

  struct Condition {
    Kind kind{};
    Operand operand = 0;
    /// A nonlinear function of one variable, which can meet the condition at both ends of a step
    /// and break it in between.
    bool is_univariate = false;
    double others_read = 0;  ///< About how many coordinates of other players it reads.

    /// The distance of `value` from the edge of the region that holds `reference`.
    [[nodiscard]] double margin(double reference, double value) const;
    [[nodiscard]] bool holds(double margin) const;
  };

  void add_non_zero(const Program& program, Operand operand);
  void describe_conditions(const Program& program, Block own);
  bool holds_in_between(VectorView from, VectorView to);

  std::vector<Condition> conditions_;
  std::unique_ptr<Tape> arguments_;  ///< Null if the cost is defined everywhere.
  Vector at_from_;
  Vector at_to_;
};

}  // namespace nashnet
