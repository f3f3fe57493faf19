#include "core/game/formula/expansion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/formula/array_functions.hpp"
#include "core/game/formula/formula_error.hpp"
#include "core/game/formula/functions.hpp"
#include "core/game/limits.hpp"
#include "core/game/operations.hpp"

namespace nashnet {
namespace {

using Kind = Syntax::Kind;

constexpr double kLargestWholeNumber = 1e15;

std::size_t share_of(Allowance allowance, std::size_t sharers) {
  return std::min(allowance.formula, allowance.game / sharers);
}

}  // namespace

Expansion::Expansion(const Formula& formula, Scope& scope, std::optional<PlayerIndex> player,
                     std::size_t coordinate)
    : scope_(scope),
      player_(player),
      uses_player_(formula.uses_player),
      sums_(player ? scope.sums() : nullptr),
      frame_{&formula,
             {static_cast<double>(player.value_or(0) + 1), static_cast<double>(coordinate + 1)}},
      max_steps_(share_of(kMaxSteps, player ? scope.players().size() : 1)),
      max_size_(share_of(kMaxProgramSize, player ? scope.players().size() : 1)) {}

Array Expansion::expand(const Syntax& syntax) {
  ++depth_;
  Array result = expand_unchecked(syntax);
  --depth_;
  std::size_t steps = 0;
  for (const Affine& entry : result.entries()) {
    steps += 1 + entry.terms.size();
    if (std::isfinite(entry.constant)) continue;
    // An infinite bound may be passed on, but not made by dividing by zero.
    has_read_infinity_ |= syntax.kind == Kind::kNumber || syntax.kind == Kind::kParameter;
    if (std::isinf(entry.constant) && has_read_infinity_) continue;
    fail(syntax, "this is undefined or infinite; check the numbers that go into it");
  }
  spend(syntax, steps);
  return result;
}

Array Expansion::expand_unchecked(const Syntax& syntax) {
  switch (syntax.kind) {
    case Kind::kNumber:
      return Array({syntax.number});
    case Kind::kVariable:
      return Array({variable(syntax.slot)});
    case Kind::kParameter:
    case Kind::kDecision:
      return read(syntax);
    case Kind::kDefined:
      return read_defined(syntax);
    case Kind::kIndex:
      return pick(expand(syntax.children[0]), std::span(syntax.children).subspan(1), "this");
    case Kind::kList:
      return list(syntax);
    case Kind::kSum:
      return add_up(syntax);
    case Kind::kProduct:
      return multiply_out(syntax);
    case Kind::kPower: {
      Array base = expand(syntax.children[0]);
      combine(syntax, base, settle(syntax.children[1]),
              [&](const Affine& a, const Affine& b) { return raise_to(builder_, a, b); });
      return base;
    }
    case Kind::kCall:
      return call(syntax);
    case Kind::kReduction:
      return syntax.is_invariant ? reduce_once(syntax) : reduce(syntax);
    default:
      throw std::logic_error("not a bound expression");
  }
}

Array Expansion::add_up(const Syntax& sum) {
  Array total = expand(sum.children[0]);
  if (sum.children[0].is_inverted) {
    for (Affine& entry : total.entries()) entry = Affine{} + -1 * std::move(entry);
  }
  for (const Syntax& summand : std::span(sum.children).subspan(1)) {
    combine(summand, total, expand(summand), [&](Affine a, const Affine& b) {
      a.add(b, summand.is_inverted ? -1 : 1);
      return a;
    });
  }
  return total;
}

Array Expansion::multiply_out(const Syntax& product) {
  Array total = expand(product.children[0]);
  for (const Syntax& factor : std::span(product.children).subspan(1)) {
    for (const Affine& entry : total.entries()) spend(factor, entry.terms.size());
    if (factor.is_matrix_factor) {
      total = matrix_product(*this, factor, std::move(total), expand(factor));
    } else if (factor.is_inverted) {
      combine(factor, total, settle(factor), [&](Affine a, const Affine& b) {
        if (b.is_constant() && b.constant == 0) fail(factor, "this divides by zero");
        return divide(builder_, std::move(a), b);
      });
    } else {
      combine(factor, total, expand(factor),
              [&](Affine a, const Affine& b) { return builder_.multiply(std::move(a), b); });
    }
  }
  return total;
}

Affine Expansion::multiply(const Syntax& place, Affine left, Affine right) {
  spend(place, left.terms.size() + right.terms.size());
  return builder_.multiply(std::move(left), std::move(right));
}

Array Expansion::call(const Syntax& call) {
  std::vector<Array> arguments;
  for (const Syntax& argument : call.children) arguments.push_back(settle(argument));
  const std::size_t first_instruction = builder_.program().code.size();
  if (call.array_function != nullptr) {
    arguments[0] = call.array_function->apply(*this, call, arguments);
  } else {
    arguments.resize(2);
    combine(call, arguments[0], arguments[1], [&](const Affine& a, const Affine& b) -> Affine {
      if (call.function->continuous != nullptr) return call.function->continuous(builder_, a, b);
      if (a.is_constant() && b.is_constant()) {
        return {call.function->discontinuous(a.constant, b.constant)};
      }
      fail(call, fmt::format("{} jumps, so it cannot be applied to decisions; abs, max, min and "
                             "norm can, and tanh is a smooth sign",
                             call.name));
    });
  }
  note_kinks(call, first_instruction);
  return std::move(arguments[0]);
}

void Expansion::note_kinks(const Syntax& call, std::size_t first_instruction) {
  const std::vector<Instruction>& code = builder_.program().code;
  for (std::size_t k = first_instruction; k < code.size(); ++k) {
    if (is_kink(code[k].op)) kinks_[static_cast<Operand>(k)] = {frame_.formula, &call};
  }
  if (kinks_.size() <= kMaxKinks) return;
  fail(call, fmt::format("this makes more than the limit of {} kinks", kMaxKinks));
}

Array Expansion::list(const Syntax& list) {
  std::vector<Affine> entries;
  std::optional<Shape> row;
  const auto append = [&](const Syntax& item) {
    Array value = expand(item);
    if (value.shape().is_matrix() || value.shape() != row.value_or(value.shape())) {
      fail(item, fmt::format("a list holds numbers, or vectors of one length, but this is {}",
                             value.shape().describe()));
    }
    row = value.shape();
    reserve_entries(list, entries.size() + row->size());
    std::ranges::move(value.entries(), std::back_inserter(entries));
  };
  if (const Syntax& first = list.children[0]; first.kind == Kind::kGenerator) {
    for_each_turn(std::span(first.children).subspan(1), [&] { append(first.children[0]); });
  } else {
    std::ranges::for_each(list.children, append);
  }
  if (!row) fail(list, "this list is empty");
  const Shape shape{entries.size() / row->rows, row->rows == 1 ? 0 : row->rows};
  return {shape, std::move(entries)};
}

Shape Expansion::common_shape(const Syntax& place, Shape left, Shape right) const {
  if (left == right || right.size() == 1) return left;
  if (left.size() == 1) return right;
  fail(place,
       fmt::format("the shapes do not match: {} and {}; {}", left.describe(), right.describe(),
                   left.is_matrix() || right.is_matrix()
                       ? "this goes entry by entry, and @ is the matrix product"
                       : "give both the same length, or pick one entry with an index"));
}

void Expansion::broadcast(const Syntax& place, Array& array, Shape shape) {
  if (array.shape() == shape) return;
  shorten(array);
  spend(place, shape.size());
  array = Array(shape, std::vector<Affine>(shape.size(), array[0]));
}

void Expansion::shorten(Array& array) {
  for (Affine& entry : array.entries()) entry = builder_.shorten(std::move(entry));
}

void Expansion::for_each_turn(std::span<const Syntax> clauses, const std::function<void()>& visit) {
  if (clauses.empty()) return visit();
  const Syntax& clause = clauses[0];
  if (clause.kind == Kind::kComparison) {
    if ((summed_ != nullptr && &clause == summed_->others_filter) || holds(clause))
      for_each_turn(clauses.subspan(1), visit);
    return;
  }
  const auto turn = [&](double value) {
    frame_.variables[clause.slot] = value;
    for_each_turn(clauses.subspan(1), visit);
  };
  frame_.variables.resize(std::max(frame_.variables.size(), clause.slot + 1));
  ++depth_;
  if (summed_ != nullptr && &clause == summed_->loop) {
    turn(static_cast<double>(*player_ + 1));
  } else if (clause.children.size() == 1) {
    std::ranges::for_each(loop_values(clause.children[0]), turn);
  } else {
    const std::int64_t first = whole_number(clause.children[0], "the start of a range");
    const std::int64_t last = whole_number(clause.children[1], "the end of a range");
    spend(clause, static_cast<std::size_t>(std::max<std::int64_t>(last - first + 1, 0)));
    for (std::int64_t value = first; value <= last; ++value) turn(static_cast<double>(value));
  }
  --depth_;
}

Vector Expansion::loop_values(const Syntax& source) {
  Vector values;
  if (source.kind == Kind::kNeighbours) {
    const double player = variable(source.slot);
    const bool is_player = player >= 1 && player <= static_cast<double>(scope_.players().size());
    const auto* heard =
        is_player ? scope_.neighbours(static_cast<PlayerIndex>(player) - 1) : nullptr;
    if (heard == nullptr) fail(source, fmt::format("the neighbours of {} are not known", player));
    spend(source, heard->size());
    for (const PlayerIndex sender : *heard) values.push_back(static_cast<double>(sender + 1));
    return values;
  }
  const Array list = expand(source);
  // A lone number is more often a forgotten "1.." than a list of one.
  const bool is_list = !list.is_number() || source.kind == Kind::kList ||
                       (source.kind == Kind::kParameter && select(source).is_list());
  if (!is_list || list.shape().is_matrix() || !list.is_constant()) {
    fail(source, "a loop runs over players, others, neighbours, a list, or a range such as 1..N");
  }
  for (const Affine& entry : list.entries()) values.push_back(entry.constant);
  return values;
}

Array Expansion::settle(const Syntax& syntax) {
  Array value = expand(syntax);
  for (Affine& entry : value.entries()) {
    if (!entry.is_constant()) entry.normalise();
  }
  return value;
}

Affine Expansion::number(const Syntax& syntax, std::string_view role) {
  Array value = expand(syntax);
  if (value.is_number()) return std::move(value.entries()[0]);
  fail(syntax, fmt::format("{} must be one number, but this is {}; add its entries up with sum( ), "
                           "or pick one with an index such as [i]",
                           role, value.shape().describe()));
}

double Expansion::constant(const Syntax& syntax, std::string_view role) {
  // Most of the work of a long sum is its indices.
  if (syntax.kind == Kind::kVariable) {
    spend(syntax, 1);
    return variable(syntax.slot);
  }
  const Affine value = number(syntax, role);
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

void Expansion::reserve_entries(const Syntax& place, std::size_t entries) const {
  if (entries <= kMaxArrayEntries) return;
  fail(place, fmt::format("this has more than the limit of {} entries", kMaxArrayEntries));
}

void Expansion::fail(const Syntax& place, std::string_view problem) const {
  fail_in(*frame_.formula, place, problem);
}

void Expansion::fail_in(const Formula& formula, const Syntax& place,
                        std::string_view problem) const {
  const std::string whose =
      player_ && uses_player_ ? fmt::format("for player {}, ", scope_.players()[*player_]) : "";
  throw FormulaError(formula.text, place.at,
                     fmt::format("{}{}{}", whose, describe_instance(), problem),
                     formula.definition);
}

}  // namespace nashnet
