#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <unordered_map>

#include "core/game/formula/array.hpp"
#include "core/game/formula/formula.hpp"
#include "core/game/formula/sums.hpp"

namespace nashnet {

/// Writes a formula out for one player: loops are unrolled, vectors are taken entry by entry, and
/// what is constant is computed. Every member throws FormulaError.
class Expansion {
 public:
  /// Where a maximum or a norm was written.
  struct KinkSource {
    const Formula* formula = nullptr;
    const Syntax* call = nullptr;
  };

  Expansion(const Formula& formula, Scope& scope, std::optional<PlayerIndex> player,
            std::size_t coordinate = 0);

  Array expand(const Syntax& syntax);
  /// `role` names the value in errors, as in "an index".
  Affine number(const Syntax& syntax, std::string_view role);
  std::int64_t whole_number(const Syntax& syntax, std::string_view role);
  /// What the indices of a kParameter or kDecision pick, which may be a list.
  const Value& select(const Syntax& reference);
  /// Calls `visit` for every setting of the loop variables that passes the filters.
  void for_each_turn(std::span<const Syntax> clauses, const std::function<void()>& visit);

  /// The shape of an operation that goes entry by entry.
  [[nodiscard]] Shape common_shape(const Syntax& place, Shape left, Shape right) const;
  Affine multiply(const Syntax& place, Affine left, Affine right);
  /// Makes the entries cheap to use many times.
  void shorten(Array& array);

  /// Counts work against the limits.
  void spend(const Syntax& place, std::size_t steps);
  void reserve_entries(const Syntax& place, std::size_t entries) const;

  [[nodiscard]] Builder& builder() { return builder_; }
  [[nodiscard]] double variable(std::size_t slot) const { return frame_.variables[slot]; }
  /// By instruction.
  [[nodiscard]] const std::map<Operand, KinkSource>& kinks() const { return kinks_; }
  [[noreturn]] void fail(const Syntax& place, std::string_view problem) const;
  [[noreturn]] void fail_in(const Formula& formula, const Syntax& place,
                            std::string_view problem) const;

 private:
  /// One entry of a definition.
  struct Instance {
    const Definition* definition = nullptr;
    std::int64_t player = 0;  ///< The value of i, if the definition uses it.
    std::vector<std::int64_t> indices;

    auto operator<=>(const Instance&) const = default;
  };

  /// The formula that is being written out: the first one, or a definition that it reads.
  struct Frame {
    const Formula* formula = nullptr;
    Vector variables;  ///< By slot.
    std::unordered_map<const Syntax*, Array> invariants;
  };

  /// Thrown to unwind the stack, when definitions lead deeper than it should go.
  struct Postponed {};

  // expansion.cpp
  Array expand_unchecked(const Syntax& syntax);
  Array add_up(const Syntax& sum);
  Array multiply_out(const Syntax& product);
  Array call(const Syntax& call);
  Array list(const Syntax& list);
  /// Normalised, so that a value whose decisions cancel is constant.
  Array settle(const Syntax& syntax);
  double constant(const Syntax& syntax, std::string_view role);
  bool holds(const Syntax& comparison);
  Vector loop_values(const Syntax& source);
  void note_kinks(const Syntax& call, std::size_t first_instruction);
  /// Replaces each entry of `left` by `operation(entry, the same entry of right)`.
  template <typename Operation>
  void combine(const Syntax& place, Array& left, const Array& right, Operation operation);
  void broadcast(const Syntax& place, Array& array, Shape shape);

  // expansion_reductions.cpp
  Array reduce_once(const Syntax& reduction);
  Array reduce(const Syntax& reduction);
  Array accumulate(const Syntax& reduction);
  Array extreme(const Syntax& reduction);
  bool spans_all_entries(const Syntax& reduction);
  /// Visits what a reduction runs over: whole values, or each number of each argument.
  void for_each_operand(const Syntax& reduction, const std::function<void(Array)>& visit);

  // expansion_references.cpp
  [[nodiscard]] Affine entry_of(const Syntax& reference, const Value& value) const;
  Array read(const Syntax& reference);
  void for_each_entry(const Syntax& reference, const Value& value,
                      const std::function<void(Affine)>& visit);
  Array pick(const Array& array, std::span<const Syntax> indices, std::string_view name);
  Array read_defined(const Syntax& reference);
  void request(const Syntax& reference, const Instance& instance);
  void write_out_pending();
  [[nodiscard]] std::string describe_instance() const;

  // expansion_sums.cpp
  /// What a program calls this coordinate of the joint decision.
  [[nodiscard]] Operand coordinate(const Syntax& reference, std::size_t joint) const;
  std::optional<Array> read_sum(const Syntax& reduction);
  const SumTable::Sum& add_sum(const Syntax& reduction, const SumPattern& pattern);
  /// The player's own term of `summed_`, unless a filter leaves it out.
  std::optional<Array> summand(const Syntax& reduction);

  Scope& scope_;
  std::optional<PlayerIndex> player_;
  bool uses_player_;
  SumTable* sums_;  ///< Null unless the aggregative form is being written.
  const SumPattern* summed_ = nullptr;
  std::size_t sum_nesting_ = 0;
  Builder builder_;
  Frame frame_;
  /// Empty while it is being written out.
  std::map<Instance, std::optional<Array>> instances_;
  /// The instances that are being written out; each is needed by the one before.
  std::vector<Instance> pending_;
  std::map<Operand, KinkSource> kinks_;
  bool has_read_infinity_ = false;
  std::size_t depth_ = 0;
  std::size_t steps_ = 0;
  std::size_t max_steps_;
  std::size_t max_size_;
};

template <typename Operation>
void Expansion::combine(const Syntax& place, Array& left, const Array& right, Operation operation) {
  if (!left.is_number() || !right.is_number()) {
    broadcast(place, left, common_shape(place, left.shape(), right.shape()));
    if (right.is_number()) spend(place, left.entries().size() * right[0].terms.size());
  }
  const std::span<Affine> entries = left.entries();
  for (std::size_t k = 0; k < entries.size(); ++k) {
    entries[k] = operation(std::move(entries[k]), right[k]);
  }
}

}  // namespace nashnet
