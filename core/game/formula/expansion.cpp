#include "core/game/formula/expansion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/formula/formula_error.hpp"
#include "core/game/formula/functions.hpp"
#include "core/game/limits.hpp"

namespace nashnet {
namespace {

using Kind = Syntax::Kind;

constexpr double kLargestWholeNumber = 1e15;

std::size_t share_of(Allowance allowance, std::size_t sharers) {
  return std::min(allowance.formula, allowance.game / sharers);
}

bool is_reference(const Syntax& syntax) {
  return syntax.kind == Kind::kParameter || syntax.kind == Kind::kDecision;
}

Affine entry_of(const Syntax& reference, const Value& value) {
  if (reference.kind == Kind::kParameter) return {value.number};
  return Affine::of(decision(static_cast<std::size_t>(value.number)));
}

/// "c" before its first index, "c[...]" before its second.
std::string spelling_of(const Syntax& reference, std::size_t indices) {
  std::string text = reference.name;
  for (std::size_t k = 0; k < indices; ++k) text += "[...]";
  return text;
}

}  // namespace

Expansion::Expansion(const Formula& formula, Scope& scope, std::optional<PlayerIndex> player,
                     std::size_t coordinate)
    : formula_(formula),
      scope_(scope),
      player_(player),
      variables_{static_cast<double>(player.value_or(0) + 1), static_cast<double>(coordinate + 1)},
      max_steps_(share_of(kMaxSteps, player ? scope.players().size() : 1)),
      max_size_(share_of(kMaxProgramSize, player ? scope.players().size() : 1)) {}

Affine Expansion::expand(const Syntax& syntax) {
  Affine result = expand_unchecked(syntax);
  spend(syntax, 1 + result.terms.size());
  if (std::isfinite(result.constant)) return result;
  // An infinite bound may be passed on, but not made by dividing by zero.
  has_read_infinity_ |= syntax.kind == Kind::kNumber || syntax.kind == Kind::kParameter;
  if (std::isinf(result.constant) && has_read_infinity_) return result;
  fail(syntax, "this is undefined or infinite; check the numbers that go into it");
}

Affine Expansion::expand_unchecked(const Syntax& syntax) {
  switch (syntax.kind) {
    case Kind::kNumber:
      return {syntax.number};
    case Kind::kVariable:
      return {variables_[syntax.slot]};
    case Kind::kParameter:
    case Kind::kDecision:
      return single_entry(syntax);
    case Kind::kSum:
      return add_up(syntax);
    case Kind::kProduct:
      return multiply_out(syntax);
    case Kind::kPower: {
      const Affine base = expand(syntax.children[0]);
      return raise_to(builder_, base, settle(syntax.children[1]));
    }
    case Kind::kCall:
      return call(syntax);
    case Kind::kReduction:
      return syntax.is_invariant ? reduce_once(syntax) : reduce(syntax);
    default:
      throw std::logic_error("not a bound expression");
  }
}

Affine Expansion::add_up(const Syntax& sum) {
  Affine total = expand(sum.children[0]);
  if (sum.children[0].is_inverted) total = Affine{} + -1 * std::move(total);
  for (const Syntax& summand : std::span(sum.children).subspan(1)) {
    total.add(expand(summand), summand.is_inverted ? -1 : 1);
  }
  return total;
}

Affine Expansion::multiply_out(const Syntax& product) {
  Affine total = expand(product.children[0]);
  for (const Syntax& factor : std::span(product.children).subspan(1)) {
    spend(factor, total.terms.size());
    if (!factor.is_inverted) {
      total = builder_.multiply(std::move(total), expand(factor));
      continue;
    }
    const Affine divisor = settle(factor);
    if (divisor.is_constant() && divisor.constant == 0) fail(factor, "this divides by zero");
    total = divide(builder_, std::move(total), divisor);
  }
  return total;
}

Affine Expansion::call(const Syntax& call) {
  const Affine a = settle(call.children[0]);
  const Affine b = call.children.size() > 1 ? settle(call.children[1]) : Affine{};
  if (call.function->smooth != nullptr) return call.function->smooth(builder_, a, b);
  if (!a.is_constant() || !b.is_constant()) fail_as_rough(call);
  return {call.function->rough(a.constant, b.constant)};
}

Affine Expansion::reduce_once(const Syntax& reduction) {
  if (const auto known = invariants_.find(&reduction); known != invariants_.end()) {
    return known->second;
  }
  return invariants_.emplace(&reduction, builder_.shorten(reduce(reduction))).first->second;
}

Affine Expansion::reduce(const Syntax& reduction) {
  Affine total;
  double count = 0;
  const auto take = [&](Affine next) {
    total = count++ == 0 ? std::move(next) : combine(reduction, std::move(total), std::move(next));
  };
  for (const Syntax& source : reduction.children) {
    if (source.kind == Kind::kGenerator) {
      for_each_turn(std::span(source.children).subspan(1),
                    [&] { take(expand(source.children[0])); });
    } else if (is_reference(source)) {
      for_each_entry(source, select(source), take);
    } else {
      take(expand(source));
    }
  }
  if (reduction.reduction == Reduction::kSum) return total;
  if (reduction.reduction == Reduction::kProduct) return count == 0 ? Affine{1} : total;
  if (count == 0) fail(reduction, fmt::format("this {} is taken over nothing", reduction.name));
  if (reduction.reduction != Reduction::kMean) return total;
  return divide(builder_, std::move(total), {count});
}

Affine Expansion::combine(const Syntax& reduction, Affine total, Affine next) {
  if (reduction.reduction == Reduction::kSum || reduction.reduction == Reduction::kMean) {
    return std::move(total) + next;
  }
  if (reduction.reduction == Reduction::kProduct) {
    spend(reduction, total.terms.size());
    return builder_.multiply(std::move(total), std::move(next));
  }
  if (!total.is_constant() || !next.is_constant()) fail_as_rough(reduction);
  return {reduction.reduction == Reduction::kMinimum ? std::min(total.constant, next.constant)
                                                     : std::max(total.constant, next.constant)};
}

void Expansion::for_each_turn(std::span<const Syntax> clauses, const std::function<void()>& visit) {
  if (clauses.empty()) return visit();
  const Syntax& clause = clauses[0];
  if (clause.kind == Kind::kComparison) {
    if (holds(clause)) for_each_turn(clauses.subspan(1), visit);
    return;
  }
  const std::int64_t first = whole_number(clause.children[0], "the start of a range");
  const std::int64_t last = whole_number(clause.children[1], "the end of a range");
  spend(clause, static_cast<std::size_t>(std::max<std::int64_t>(last - first + 1, 0)));
  variables_.resize(std::max(variables_.size(), clause.slot + 1));
  for (std::int64_t index = first; index <= last; ++index) {
    variables_[clause.slot] = static_cast<double>(index);
    for_each_turn(clauses.subspan(1), visit);
  }
}

void Expansion::for_each_entry(const Syntax& reference, const Value& value,
                               const std::function<void(Affine)>& visit) {
  for (const Value& entry : value.entries) for_each_entry(reference, entry, visit);
  if (value.is_list()) return;
  spend(reference, 1);
  has_read_infinity_ |= std::isinf(value.number);
  visit(entry_of(reference, value));
}

const Value& Expansion::select(const Syntax& reference) {
  const Value* value = reference.value;
  const std::size_t players = scope_.players().size();
  for (std::size_t level = 0; level < reference.children.size(); ++level) {
    const Syntax& index = reference.children[level];
    const std::int64_t place = whole_number(index, "an index");
    const std::size_t length = value->entries.size();
    if (length == 0) {
      fail(index,
           fmt::format("{} is a single number; remove this index", spelling_of(reference, level)));
    }
    if (place < 1 || static_cast<std::size_t>(place) > length) {
      fail(index, fmt::format("{} has {} {} and no entry {}; {}", spelling_of(reference, level),
                              length, length == 1 ? "entry" : "entries", place,
                              place < 1                            ? "indices start at 1"
                              : reference.kind == Kind::kParameter ? "lengthen it or mend the index"
                                                                   : "mend the index"));
    }
    if (index.kind == Kind::kVariable && index.slot == kPlayerSlot && level == 0 &&
        length > players && player_ == 0) {
      scope_.add_notice(
          fmt::format("{0} has {1} entries for {2} players; {0}[i] reads the first {2}",
                      reference.name, length, players));
    }
    value = &value->entries[static_cast<std::size_t>(place) - 1];
  }
  return *value;
}

Affine Expansion::single_entry(const Syntax& reference) {
  const Value* value = &select(reference);
  const std::size_t indices = reference.children.size();
  while (indices > 0 && value->entries.size() == 1) value = value->entries.data();
  if (!value->is_list()) return entry_of(reference, *value);
  fail(reference,
       fmt::format("{0} is a list of {1}, but one number is needed; write {0}[{2}] or sum({0})",
                   spelling_of(reference, indices), value->entries.size(),
                   indices == 0 ? "i" : "k"));
}

Affine Expansion::settle(const Syntax& syntax) {
  Affine value = expand(syntax);
  if (!value.is_constant()) value.normalise();
  return value;
}

double Expansion::constant(const Syntax& syntax, std::string_view role) {
  const Affine value = expand(syntax);
  if (!value.is_constant()) fail(syntax, fmt::format("{} cannot depend on the decisions", role));
  return value.constant;
}

std::int64_t Expansion::whole_number(const Syntax& syntax, std::string_view role) {
  const double number = constant(syntax, role);
  if (std::abs(number) > kLargestWholeNumber) {
    fail(syntax, fmt::format("{} is too large for {}", number, role));
  }
  const auto whole = static_cast<std::int64_t>(number);
  if (static_cast<double>(whole) == number) return whole;
  fail(syntax, fmt::format("{} must be a whole number, not {}; use floor( )", role, number));
}

bool Expansion::holds(const Syntax& comparison) {
  const double left = constant(comparison.children[0], "a condition");
  const double right = constant(comparison.children[1], "a condition");
  const char first = comparison.name.front();
  if (left == right) return first != '!' && comparison.name.back() == '=';
  return first == '!' || first == (left < right ? '<' : '>');
}

void Expansion::spend(const Syntax& place, std::size_t steps) {
  steps_ += steps;
  const bool game_has_room = scope_.spend(steps) <= kMaxSteps.game;
  const std::size_t size = builder_.program().code.size() + builder_.program().terms.size();
  if (game_has_room && steps_ <= max_steps_ && size <= max_size_) return;
  const std::string limit = size > max_size_ ? fmt::format("{} terms", max_size_)
                            : steps_ > max_steps_
                                ? fmt::format("{} operations", max_steps_)
                                : fmt::format("{} operations for a game", kMaxSteps.game);
  fail(place, fmt::format("written out, this passes the limit of {}; shorten its loops, or move "
                          "constant sums into parameters",
                          limit));
}

void Expansion::fail_as_rough(const Syntax& call) const {
  fail(call,
       fmt::format("{} is not smooth, so it cannot be applied to decisions; use sqrt(u^2 + "
                   "1e-6) for abs(u), softplus(u) for max(0, u), and lower or upper for limits",
                   call.name));
}

void Expansion::fail(const Syntax& place, std::string_view problem) const {
  const std::string whose = player_ && formula_.uses_player
                                ? fmt::format("for player {}, ", scope_.players()[*player_])
                                : "";
  throw FormulaError(formula_.text, place.at, fmt::format("{}{}", whose, problem));
}

}  // namespace nashnet
