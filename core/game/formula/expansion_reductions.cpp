// sum, prod, mean, min and max.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/formula/expansion.hpp"
#include "core/game/formula/functions.hpp"
#include "core/game/limits.hpp"

namespace nashnet {
namespace {

using Kind = Syntax::Kind;

bool is_extreme(const Syntax& reduction) {
  return reduction.reduction == Reduction::kMinimum || reduction.reduction == Reduction::kMaximum;
}

bool reads_only_decisions(const Affine& value) {
  return std::isfinite(value.constant) &&
         std::ranges::all_of(value.terms, is_decision, &Term::operand);
}

}  // namespace

Array Expansion::reduce_once(const Syntax& reduction) {
  if (const auto known = frame_.invariants.find(&reduction); known != frame_.invariants.end()) {
    return known->second;
  }
  Array result = reduce(reduction);
  shorten(result);
  return frame_.invariants.emplace(&reduction, std::move(result)).first->second;
}

Array Expansion::reduce(const Syntax& reduction) {
  const auto is_portable = [&](const Array& value) {
    return sums_ == nullptr || value.is_constant();
  };
  if (reduction.common_value && is_portable(*reduction.common_value))
    return *reduction.common_value;
  if (std::optional<Array> sum = sums_ != nullptr ? read_sum(reduction) : std::nullopt) return *sum;

  const std::size_t instructions = builder_.program().code.size();
  const std::size_t steps = steps_;
  const std::size_t max_steps = max_steps_;
  // Work that serves all players is not held to one player's share.
  if (reduction.is_common) max_steps_ = kMaxSteps.formula;
  Array result = is_extreme(reduction) ? extreme(reduction) : accumulate(reduction);
  max_steps_ = max_steps;
  // Instructions belong to one player's program, so only a value that needs none can be kept.
  if (reduction.is_common && builder_.program().code.size() == instructions &&
      std::ranges::all_of(result.entries(), reads_only_decisions) && is_portable(result)) {
    reduction.common_value = std::make_shared<const Array>(result);
    steps_ = steps;
  }
  return result;
}

Array Expansion::accumulate(const Syntax& reduction) {
  const bool is_product = reduction.reduction == Reduction::kProduct;
  Array total(Affine{is_product ? 1.0 : 0.0});
  double count = 0;
  for_each_operand(reduction, [&](Array next) {
    if (count++ == 0) {
      total = std::move(next);
      return;
    }
    // A decision of size 1 among longer ones is no number to add to each of their entries.
    if (next.shape() != total.shape()) {
      fail(reduction,
           fmt::format("the shapes do not match: this {} meets {} and {}", reduction.name,
                       total.shape().describe(), next.shape().describe()));
    }
    combine(reduction, total, next, [&](Affine a, const Affine& b) {
      if (!is_product) return std::move(a) + b;
      spend(reduction, a.terms.size());
      return builder_.multiply(std::move(a), b);
    });
  });
  if (reduction.reduction != Reduction::kMean) return total;
  if (count == 0) fail(reduction, "this mean is taken over nothing");
  for (Affine& entry : total.entries()) entry = divide(builder_, std::move(entry), {count});
  return total;
}

Array Expansion::extreme(const Syntax& reduction) {
  std::vector<Array> operands;
  const auto keep = [&](Array next) {
    // Long loops over constants need no room.
    if (!operands.empty() && next.is_number() && next.is_constant() &&
        operands.back().is_number() && operands.back().is_constant()) {
      double& kept = operands.back().entries()[0].constant;
      kept = reduction.reduction == Reduction::kMinimum ? std::min(kept, next[0].constant)
                                                        : std::max(kept, next[0].constant);
      return;
    }
    reserve_entries(reduction, operands.size() + 1);
    operands.push_back(std::move(next));
  };
  if (reduction.children.size() == 1 || spans_all_entries(reduction)) {
    for_each_operand(reduction, keep);
  } else {
    for (const Syntax& argument : reduction.children) keep(expand(argument));
  }
  if (operands.empty())
    fail(reduction, fmt::format("this {} is taken over nothing", reduction.name));

  Shape shape;
  for (const Array& operand : operands) shape = common_shape(reduction, shape, operand.shape());
  const double sign = reduction.reduction == Reduction::kMinimum ? -1 : 1;
  const std::size_t first_instruction = builder_.program().code.size();
  std::vector<Affine> entries;
  for (std::size_t k = 0; k < shape.size(); ++k) {
    std::vector<Affine> pieces;
    for (const Array& operand : operands) {
      if (shape.size() > 1) spend(reduction, 1 + operand[k].terms.size());
      pieces.push_back(sign * operand[k]);
    }
    entries.push_back(sign * builder_.maximum(std::move(pieces)));
  }
  note_kinks(reduction, first_instruction);
  return {shape, std::move(entries)};
}

// max(c, 0), of a list that is named outright and of numbers, is the largest number among them all.
// Scenarios from before formulas had vectors rely on that.
bool Expansion::spans_all_entries(const Syntax& reduction) {
  const auto names_list = [&](const Syntax& argument) {
    return argument.kind == Kind::kParameter && select(argument).count_numbers() > 1;
  };
  const auto is_list_or_constant = [&](const Syntax& argument) {
    if (argument.kind == Kind::kParameter) return true;
    const Array value = expand(argument);
    return value.is_number() && value.is_constant();
  };
  if (std::ranges::none_of(reduction.children, names_list) ||
      !std::ranges::all_of(reduction.children, is_list_or_constant)) {
    return false;
  }
  scope_.add_notice(fmt::format(
      "{0}({1}, ...) of nothing but parameters is one number, taken over all their entries; write "
      "{0}(+{1}, ...) to go entry by entry",
      reduction.name, std::ranges::find_if(reduction.children, names_list)->name));
  return true;
}

void Expansion::for_each_operand(const Syntax& reduction, const std::function<void(Array)>& visit) {
  for (const Syntax& source : reduction.children) {
    if (source.kind == Kind::kGenerator) {
      for_each_turn(std::span(source.children).subspan(1),
                    [&] { visit(expand(source.children[0])); });
    } else if (source.kind == Kind::kParameter || source.kind == Kind::kDecision) {
      for_each_entry(source, select(source), [&](Affine entry) { visit(Array(std::move(entry))); });
    } else {
      Array value = expand(source);
      for (Affine& entry : value.entries()) visit(Array(std::move(entry)));
    }
  }
}

}  // namespace nashnet
