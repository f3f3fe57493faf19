#pragma once

#include <functional>
#include <optional>
#include <span>
#include <unordered_map>

#include "core/game/builder.hpp"
#include "core/game/formula/formula.hpp"

namespace nashnet {

/// Writes a formula out for one player: loops are unrolled, and what is constant is computed.
/// Every member throws FormulaError.
class Expansion {
 public:
  Expansion(const Formula& formula, Scope& scope, std::optional<PlayerIndex> player,
            std::size_t coordinate = 0);

  Affine expand(const Syntax& syntax);
  /// What the indices of a kParameter or kDecision pick, which may be a list.
  const Value& select(const Syntax& reference);
  /// Calls `visit` for every setting of the loop variables that passes the filters.
  void for_each_turn(std::span<const Syntax> clauses, const std::function<void()>& visit);
  /// Counts work against the limits.
  void spend(const Syntax& place, std::size_t steps);

  [[nodiscard]] Builder& builder() { return builder_; }
  [[nodiscard]] double variable(std::size_t slot) const { return variables_[slot]; }
  [[noreturn]] void fail(const Syntax& place, std::string_view problem) const;

 private:
  Affine expand_unchecked(const Syntax& syntax);
  Affine add_up(const Syntax& sum);
  Affine multiply_out(const Syntax& product);
  Affine call(const Syntax& call);
  Affine reduce_once(const Syntax& reduction);
  Affine reduce(const Syntax& reduction);
  Affine combine(const Syntax& reduction, Affine total, Affine next);
  void for_each_entry(const Syntax& reference, const Value& value,
                      const std::function<void(Affine)>& visit);
  Affine single_entry(const Syntax& reference);

  /// Normalised, so that a value whose decisions cancel is constant.
  Affine settle(const Syntax& syntax);
  double constant(const Syntax& syntax, std::string_view role);
  std::int64_t whole_number(const Syntax& syntax, std::string_view role);
  bool holds(const Syntax& comparison);
  [[noreturn]] void fail_as_rough(const Syntax& call) const;

  const Formula& formula_;
  Scope& scope_;
  std::optional<PlayerIndex> player_;
  Builder builder_;
  Vector variables_;  ///< By slot.
  std::unordered_map<const Syntax*, Affine> invariants_;
  bool has_read_infinity_ = false;
  std::size_t steps_ = 0;
  std::size_t max_steps_;
  std::size_t max_size_;
};

}  // namespace nashnet
