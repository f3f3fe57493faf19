#include "core/game/formula/compile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/convexity.hpp"
#include "core/game/formula/expansion.hpp"
#include "core/game/limits.hpp"
#include "core/game/operations.hpp"

namespace nashnet {
namespace {

constexpr std::string_view kNotFinite =
    "a number in this is infinite or too large to compute with; check the parameters";

bool are_finite(const std::vector<Term>& terms) {
  return std::ranges::all_of(terms, [](const Term& t) { return std::isfinite(t.coefficient); });
}

/// A program, and where each of its kinks was written, in order.
struct Compiled {
  Program program;
  std::vector<Expansion::KinkSource> kinks;
};

Compiled finish(Expansion& expansion, const Syntax& place, Affine result) {
  Builder& builder = expansion.builder();
  const Operand last = builder.store(std::move(result));
  Compiled compiled{builder.finish(Affine::of(last))};
  expansion.spend(place, 0);
  const auto is_finite = [](const Instruction& step) { return std::isfinite(step.constant); };
  if (!are_finite(compiled.program.terms) ||
      !std::ranges::all_of(compiled.program.code, is_finite)) {
    expansion.fail(place, kNotFinite);
  }
  if (expansion.kinks().empty()) return compiled;
  const std::vector<bool> needed = needed_for(builder.program(), {&last, 1});
  for (const auto& [instruction, source] : expansion.kinks()) {
    if (needed[instruction]) compiled.kinks.push_back(source);
  }
  return compiled;
}

[[noreturn]] void fail_at_kink(const Expansion& expansion, Expansion::KinkSource kink,
                               std::string_view problem) {
  expansion.fail_in(*kink.formula, *kink.call, fmt::format("this {} {}", kink.call->name, problem));
}

/// Turns the comparisons of one formula into rows.
class RowCompiler {
 public:
  RowCompiler(const Formula& formula, Scope& scope, std::optional<PlayerIndex> owner)
      : formula_(formula),
        scope_(scope),
        owner_(owner),
        expansion_(formula, scope, owner),
        text_(formula.text.substr(0, formula.root.at)) {
    std::ranges::replace(text_, '\n', ' ');
    text_.erase(text_.find_last_not_of(' ') + 1);
  }

  std::vector<Constraint> run() {
    const std::span<const Syntax> sides = formula_.root.children[0].children;
    expansion_.for_each_turn(clauses(), [&] {
      Array left = expansion_.expand(sides[0]);
      for (const Syntax& link : sides.subspan(1)) {
        Array right = expansion_.expand(link.children[0]);
        add_rows(link, left, right);
        left = std::move(right);
      }
    });
    return std::move(rows_);
  }

 private:
  [[nodiscard]] std::span<const Syntax> clauses() const {
    return std::span(formula_.root.children).subspan(1);
  }

  void add_rows(const Syntax& link, const Array& left, const Array& right) {
    const std::size_t size = expansion_.common_shape(link, left.shape(), right.shape()).size();
    const double sign = link.name == ">=" ? -1 : 1;
    for (std::size_t k = 0; k < size; ++k) {
      Affine excess = sign * left[k];
      excess.add(right[k], -sign);
      Constraint row = row_from(link, std::move(excess));
      if (row.is_linear() && row.terms.empty()) {
        if (!owner_ && size == 1 && clauses().empty()) {
          expansion_.fail(link, "no decision is left in this constraint");
        }
        if (row.is_equality ? row.bound != 0 : row.bound < 0) {
          expansion_.fail(link, fmt::format("nothing can meet {}, in which no decision is left",
                                            label(link, k, size)));
        }
        if (owner_) continue;
      }
      const std::size_t limit = owner_ ? kMaxOwnConstraints : kMaxSharedConstraints;
      if (rows_.size() == limit) {
        expansion_.fail(link,
                        fmt::format("this makes more than the limit of {} constraints", limit));
      }
      row.text = label(link, k, size);
      rows_.push_back(std::move(row));
    }
  }

  [[nodiscard]] std::string label(const Syntax& link, std::size_t entry, std::size_t size) const {
    std::string text = text_;
    const std::vector<Syntax>& sides = formula_.root.children[0].children;
    if (sides.size() > 2) text += fmt::format(", comparison {}", &link - sides.data());
    for (const Syntax& clause : clauses()) {
      if (clause.kind != Syntax::Kind::kLoop) continue;
      text += fmt::format(", {} = {}", clause.name, expansion_.variable(clause.slot));
    }
    return size > 1 ? fmt::format("{}, entry {}", text, entry + 1) : text;
  }

  Constraint row_from(const Syntax& link, Affine excess) {
    Constraint row{.is_equality = link.name == "=="};
    // An infinite limit, as in a table of capacities, is no limit.
    if (excess.constant == -kInfinity && !row.is_equality) return {.bound = 1};
    expansion_.spend(link, excess.terms.size() + expansion_.builder().program().terms.size());
    if (std::optional<Affine> linear = expansion_.builder().as_linear(excess)) {
      row.bound = 0 - linear->constant;
      row.terms = std::move(linear->terms);
      for (Term& term : row.terms) term.operand = coordinate_of(term.operand);
    } else {
      row.bound = 0 - std::exchange(excess.constant, 0);
      Compiled compiled = finish(expansion_, link, std::move(excess));
      require_convex(link, compiled);
      row.nonlinear = std::move(compiled.program);
    }
    if (!std::isfinite(row.bound) || !are_finite(row.terms)) expansion_.fail(link, kNotFinite);
    return row;
  }

  void require_convex(const Syntax& link, const Compiled& row) {
    const bool is_equality = link.name == "==";
    const std::optional<Nonconvexity> found =
        check_constraint(row.program, is_equality, scope_.region(owner_));
    if (!found) return;
    const std::string_view variables = owner_ ? "its owner's decision" : "the decisions";
    if (is_equality) {
      expansion_.fail(link, fmt::format("an equality must be linear in {}, or the points that meet "
                                        "it are not a convex set; write <= or >= if that will do",
                                        variables));
    }
    const std::string problem = fmt::format(
        "is not convex in {}; the smaller side must be convex and the larger side concave",
        variables);
    if (found->kink) {
      fail_at_kink(expansion_, row.kinks[*found->kink], "makes a constraint that " + problem);
    }
    expansion_.fail(link, fmt::format("this constraint {}, as in sumsq(v) <= 1, or log(a) + log(b) "
                                      ">= 0 for a*b >= 1",
                                      problem));
  }

  const Formula& formula_;
  Scope& scope_;
  std::optional<PlayerIndex> owner_;
  Expansion expansion_;
  std::string text_;
  std::vector<Constraint> rows_;
};

Value value_of(const Array& array) {
  if (array.is_number()) return {array[0].constant};
  Value list;
  for (std::size_t k = 0; k < array.shape().rows; ++k)
    list.entries.push_back(value_of(array.row(k)));
  return list;
}

}  // namespace

Value evaluate(const Formula& formula, Scope& scope, std::optional<PlayerIndex> player,
               std::size_t coordinate) {
  Expansion expansion(formula, scope, player, coordinate);
  if (formula.root.kind != Syntax::Kind::kParameter)
    return value_of(expansion.expand(formula.root));
  const Value& value = expansion.select(formula.root);
  expansion.spend(formula.root, value.count_numbers());
  return value;
}

Program compile_cost(const Formula& formula, Scope& scope, PlayerIndex player, bool is_payoff) {
  Expansion expansion(formula, scope, player);
  Affine value = expansion.number(formula.root, is_payoff ? "a payoff" : "a cost");
  Compiled cost = finish(expansion, formula.root, (is_payoff ? -1 : 1) * std::move(value));
  if (cost.kinks.empty()) return std::move(cost.program);

  if (const std::optional<Nonconvexity> found = check_kinks(cost.program, scope.region(player))) {
    fail_at_kink(
        expansion, cost.kinks[*found->kink],
        "is not convex in the player's own decision, so there may be no equilibrium; a cost "
        "may add abs, max and norm of linear terms and subtract min, and a payoff the "
        "reverse");
  }
  return std::move(cost.program);
}

Program compile_gradient(const Formula& formula, Scope& scope, PlayerIndex player) {
  Expansion expansion(formula, scope, player);
  const Shape wanted{scope.layout().block(player).size};
  const Array gradient = expansion.expand(formula.root);
  if (gradient.shape() != wanted) {
    expansion.fail(
        formula.root,
        fmt::format("the shapes do not match: the gradient is {}, and the decision of "
                    "player {} is {}",
                    gradient.shape().describe(), scope.players()[player], wanted.describe()));
  }
  Affine list = expansion.builder().list({gradient.entries().begin(), gradient.entries().end()});
  return finish(expansion, formula.root, std::move(list)).program;
}

std::vector<Constraint> compile_constraints(const Formula& formula, Scope& scope,
                                            std::optional<PlayerIndex> owner) {
  return RowCompiler(formula, scope, owner).run();
}

}  // namespace nashnet
