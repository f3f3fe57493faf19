// The aggregative form, in which a sum over all players is one more coordinate.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/game/formula/expansion.hpp"
#include "core/game/formula/functions.hpp"
#include "core/game/limits.hpp"
#include "core/game/operations.hpp"

namespace nashnet {
namespace {

/// A constant sum may lie inside the terms of another, and so on this many times.
constexpr std::size_t kMaxSumNesting = 3;
constexpr std::string_view kNested =
    "the game is not aggregative: this sum lies inside another sum over the players; multiply the "
    "outer one out";

/// The call that begins at `at`, up to its closing bracket.
std::string call_text(std::string_view text, std::size_t at) {
  std::string call;
  int depth = 0;
  for (const char letter : text.substr(at)) {
    call += letter == '\n' ? ' ' : letter;
    if (letter == '(') ++depth;
    if (letter == ')' && --depth == 0) break;
  }
  return call;
}

}  // namespace

Operand Expansion::coordinate(const Syntax& reference, std::size_t joint) const {
  if (sums_ == nullptr) return decision(joint);
  const Block own = scope_.layout().block(*player_);
  if (own.contains(joint)) return decision(joint - own.offset);
  fail(reference,
       "the game is not aggregative: this reads another player's decision, and not through "
       "sum(x) or a sum(... for j in players) whose terms read only x[j] and not i; write it so, "
       "or use a method that plays any game");
}

std::optional<Array> Expansion::read_sum(const Syntax& reduction) {
  const std::optional<SumPattern> pattern = match_sum(reduction, frame_.variables);
  if (!pattern) return std::nullopt;
  const SumTable::Sum* sum = sums_->find(pattern->key);
  if (sum == nullptr) sum = &add_sum(reduction, *pattern);
  if (sum->first && sum_nesting_ > 0) fail(reduction, kNested);

  const Layout& layout = scope_.layout();
  const bool has_own = pattern->others_filter == nullptr;
  const std::size_t size = sum->shape.size();
  std::vector<Affine> entries(size);
  for (std::size_t k = 0; k < size; ++k) {
    entries[k] = sum->first ? Affine::of(decision(layout.block(*player_).size + *sum->first + k))
                            : Affine{sum->at_start[k] -
                                     (has_own ? 0 : sum->summands_at_start[*player_ * size + k])};
  }
  if (sum->first && has_own) {
    const std::size_t first_instruction = builder_.program().code.size();
    const Operand list = builder_.insert(sum->summands[*player_]);
    const std::vector<Operand> own = operands_of(builder_.program(), builder_.program().code[list]);
    for (std::size_t k = 0; k < size; ++k) entries[k].add(Affine::of(own[k]));
    note_kinks(reduction, first_instruction);
  }
  if (reduction.reduction == Reduction::kMean) {
    const std::size_t count =
        pattern->loop == nullptr ? layout.dimension() : layout.players() - (has_own ? 0 : 1);
    if (count == 0) fail(reduction, "this mean is taken over nothing");
    for (Affine& entry : entries)
      entry = divide(builder_, std::move(entry), {static_cast<double>(count)});
  }
  return Array(sum->shape, std::move(entries));
}

const SumTable::Sum& Expansion::add_sum(const Syntax& reduction, const SumPattern& pattern) {
  if (sum_nesting_ == kMaxSumNesting) fail(reduction, kNested);
  const std::size_t players = scope_.players().size();
  SumTable::Sum sum{.summands = std::vector<Program>(players)};
  std::optional<Shape> shape;
  std::size_t program_size = sums_->program_size();
  for (PlayerIndex player = 0; player < players; ++player) {
    Expansion part(*frame_.formula, scope_, player);
    part.frame_.variables = frame_.variables;
    part.sum_nesting_ = sum_nesting_ + 1;
    part.summed_ = &pattern;
    const std::optional<Array> summand = part.summand(reduction);
    if (!summand) continue;
    if (shape.value_or(summand->shape()) != summand->shape()) {
      fail(reduction, fmt::format("the shapes do not match: this {} meets {} and {}",
                                  reduction.name, shape->describe(), summand->shape().describe()));
    }
    shape = summand->shape();
    Program& program = sum.summands[player];
    program = part.builder_.finish(
        part.builder_.list({summand->entries().begin(), summand->entries().end()}));
    program_size += program.code.size() + program.terms.size();
    if (sums_->entries() + shape->size() > kMaxSums || program_size > kMaxProgramSize.game) {
      fail(reduction,
           fmt::format("the game is not aggregative: this passes the limit of {} different "
                       "sums over the players, with {} terms in all",
                       kMaxSums, kMaxProgramSize.game));
    }
  }
  sum.shape = shape.value_or(Shape{});
  Builder zeros;
  const Program nothing = zeros.finish(zeros.list(std::vector<Affine>(sum.shape.size())));
  std::ranges::replace(sum.summands, Program{}, nothing);
  return sums_->add(pattern.key,
                    describe_instance() + call_text(frame_.formula->text, reduction.at),
                    std::move(sum), scope_.layout(), scope_.start());
}

std::optional<Array> Expansion::summand(const Syntax& reduction) {
  if (summed_->loop == nullptr) {
    Affine total;
    for (std::size_t k = 0; k < scope_.layout().block(*player_).size; ++k)
      total.terms.push_back({decision(k)});
    return Array(std::move(total));
  }
  std::optional<Array> total;
  for_each_operand(reduction, [&](Array next) {
    if (!total) {
      total = std::move(next);
    } else {
      combine(reduction, *total, next, [](Affine a, const Affine& b) { return std::move(a) + b; });
    }
  });
  return total;
}

}  // namespace nashnet
