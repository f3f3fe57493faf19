#include "core/game/formula/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include "core/game/formula/array_functions.hpp"
#include "core/game/formula/definitions.hpp"
#include "core/game/formula/formula_error.hpp"
#include "core/game/formula/functions.hpp"
#include "core/game/formula/lexer.hpp"
#include "core/spelling.hpp"

namespace nashnet {
namespace {

using Kind = Syntax::Kind;

/// In the order of Reduction.
constexpr auto kReductions = std::to_array<std::string_view>({"sum", "prod", "mean", "min", "max"});

std::vector<std::string> callable_names() {
  std::vector<std::string> names(kReductions.begin(), kReductions.end());
  for (const Function& function : formula_functions()) names.emplace_back(function.name);
  for (const ArrayFunction& function : array_functions()) names.emplace_back(function.name);
  return names;
}

/// Gives every name in a formula its meaning.
class Binder {
 public:
  Binder(Formula& formula, Purpose purpose, Scope& scope, std::vector<std::string> indices)
      : formula_(formula), purpose_(purpose), scope_(scope), loops_(std::move(indices)) {}

  void bind(Syntax& syntax) {
    switch (syntax.kind) {
      case Kind::kName:
        return bind_name(syntax);
      case Kind::kCall:
        return bind_call(syntax);
      case Kind::kGenerator:
        return bind_generator(syntax);
      case Kind::kComparison:
        return bind_indices(syntax.children);
      case Kind::kLoop:
        return bind_loop(syntax);
      case Kind::kIndex:
        bind(syntax.children[0]);
        return bind_indices(std::span(syntax.children).subspan(1));
      case Kind::kQuoted:
        fail(syntax, fmt::format("quotes name a player, as in x[\"{}\"]", scope_.players()[0]));
      default:
        return bind_children(syntax);
    }
  }

 private:
  void bind_children(Syntax& syntax) {
    for (Syntax& child : syntax.children) bind(child);
  }

  /// Here a player's name may stand for its number.
  void bind_indices(std::span<Syntax> indices) {
    for (Syntax& index : indices) {
      if (index.kind != Kind::kQuoted) {
        bind(index);
      } else if (const auto player = scope_.find_player(index.name)) {
        index.kind = Kind::kNumber;
        index.number = static_cast<double>(*player + 1);
      } else {
        fail(index, "the topology has no such player" + did_you_mean(index.name, scope_.players()));
      }
    }
  }

  void bind_name(Syntax& syntax) {
    const std::string& name = syntax.name;
    if (const std::optional<std::size_t> slot = read_loop_variable(name)) {
      make_variable(syntax, *slot);
    } else if (name == "x") {
      if (!may_read_decisions()) {
        fail(syntax, "only costs, constraints and definitions can depend on the decisions");
      }
      syntax.kind = Kind::kDecision;
      syntax.value = &scope_.coordinates();
    } else if (const Value* value = scope_.use(name)) {
      syntax.kind = Kind::kParameter;
      syntax.value = value;
    } else if (const Definition* definition = scope_.find_definition(name)) {
      bind_defined(syntax, *definition);
    } else {
      bind_built_in(syntax);
    }
    if (syntax.value == nullptr && syntax.definition == nullptr && !syntax.children.empty()) {
      fail(syntax, fmt::format("{} is a single number and takes no index", name));
    }
    bind_indices(syntax.children);
  }

  [[nodiscard]] bool may_read_decisions() const {
    return purpose_ != Purpose::kParameter && purpose_ != Purpose::kCoordinate;
  }

  std::optional<std::size_t> read_loop_variable(std::string_view name) {
    const auto loop = std::find(loops_.rbegin(), loops_.rend(), name);
    if (loop == loops_.rend()) return std::nullopt;
    const auto depth = static_cast<std::size_t>(loops_.rend() - loop) - 1;
    outermost_loop_read_ = std::min(outermost_loop_read_, depth);
    return kFirstLoopSlot + depth;
  }

  /// The slot of the `i` that `reader` depends on: a loop's, or else the player's.
  std::size_t read_player(const Syntax& reader) {
    if (const std::optional<std::size_t> slot = read_loop_variable("i")) return *slot;
    if (purpose_ == Purpose::kConstraint) {
      fail(reader,
           fmt::format("{}a shared constraint belongs to no one player; name players, as in "
                       "x[1], or end it with 'for i in players'",
                       reader.name == "i" ? "" : reader.name + " depends on i, but "));
    }
    formula_.uses_player = true;
    ++own_reads_;
    return kPlayerSlot;
  }

  void bind_defined(Syntax& syntax, const Definition& definition) {
    if (syntax.children.size() < definition.indices) {
      fail(syntax,
           fmt::format("{0} is defined index by index; write {0}[...] with {1} {2}", syntax.name,
                       definition.indices, definition.indices == 1 ? "index" : "indices"));
    }
    syntax.kind = Kind::kDefined;
    syntax.definition = &definition;
    if (definition.uses_player) syntax.slot = read_player(syntax);
  }

  void bind_loop(Syntax& loop) {
    Syntax& source = loop.children[0];
    const bool is_built_in = loop.children.size() == 1 && source.kind == Kind::kName &&
                             source.children.empty() && is_neighbours(source.name) &&
                             scope_.use(source.name) == nullptr &&
                             scope_.find_definition(source.name) == nullptr;
    if (!is_built_in) return bind_children(loop);
    if (loop.name == "i") fail(loop, "i is the player itself; write 'for j in neighbours'");
    source.kind = Kind::kNeighbours;
    source.slot = read_player(source);
  }

  void bind_built_in(Syntax& syntax) {
    const std::string& name = syntax.name;
    if (name == "i") {
      make_variable(syntax, read_player(syntax));
    } else if (name == "k" && purpose_ == Purpose::kCoordinate) {
      formula_.uses_coordinate = true;
      ++own_reads_;
      make_variable(syntax, kCoordinateSlot);
    } else if (name == "N") {
      make_number(syntax, static_cast<double>(scope_.players().size()));
    } else if (scope_.is_announced(name)) {
      fail(syntax, fmt::format("a parameter can use only those above it; define {} first", name));
    } else if (name == "pi" || name == "\u03C0") {
      make_number(syntax, std::numbers::pi);
    } else if (name == "inf") {
      make_number(syntax, kInfinity);
    } else {
      fail(syntax, fmt::format("unknown name '{}'{}", name, advice_on(name)));
    }
  }

  [[nodiscard]] std::string advice_on(const std::string& name) const {
    if (is_neighbours(name)) return "; write sum(x[j] for j in neighbours)";
    if (name == "size") return "; sizes are known only after the parameters";
    if (name == "players" || name == "others") return "; write sum(x[j] for j in " + name + ")";
    if (std::ranges::count(callable_names(), name) > 0) return "; write " + name + "(...)";
    if (scope_.find_player(name)) return "; put a player's name in quotes: \"" + name + "\"";
    std::vector<std::string> known = scope_.parameter_names();
    for (const auto& [defined, unused] : scope_.definitions()) known.push_back(defined);
    known.insert(known.end(), {"x", "i", "N", "pi"});
    const std::size_t index = name.starts_with("x_") ? 2 : 1;
    if (name[0] == 'x' && name.size() > index &&
        name.find_first_not_of("ij0123456789", index) == std::string::npos) {
      return "; write x[" + name.substr(index) + "]";
    }
    if (std::string guess = did_you_mean(name, known); !guess.empty()) return guess;
    if (name == "e") return "; write exp(1) for Euler's number";
    if (name == "j" || name == "k") return "; write sum(... for " + name + " in ...)";
    return "; define it under parameters";
  }

  /// As a norm, sqrt(sumsq(v)) has a kink at 0 and not an undefined slope.
  static void recognise_norm(Syntax& call) {
    if (call.name != "sqrt" || call.children.size() != 1) return;
    Syntax& inner = call.children[0];
    if (inner.kind != Kind::kCall || inner.name != "sumsq" || inner.children.size() != 1) return;
    call.name = "norm";
    call.children = std::exchange(inner.children, {});
  }

  void bind_call(Syntax& call) {
    recognise_norm(call);
    if (const auto* found = std::ranges::find(kReductions, call.name); found != kReductions.end()) {
      return bind_reduction(call, static_cast<Reduction>(found - kReductions.begin()));
    }
    const auto on_arrays = array_functions();
    if (const auto found = std::ranges::find(on_arrays, call.name, &ArrayFunction::name);
        found != on_arrays.end()) {
      call.array_function = &*found;
      return bind_arguments(call, found->least_arity, found->most_arity);
    }
    const auto functions = formula_functions();
    const auto function = std::ranges::find(functions, call.name, &Function::name);
    if (function == functions.end()) {
      if (call.name == "x" || call.name == "N" || scope_.use(call.name) != nullptr ||
          scope_.find_definition(call.name) != nullptr) {
        fail(call, fmt::format("{0} is no function; write {0}[...] to index or {0}*(...) to "
                               "multiply",
                               call.name));
      }
      fail(call, fmt::format("unknown function '{}'; the nearest is {}", call.name,
                             nearest_word(call.name, callable_names())));
    }
    call.function = &*function;
    bind_arguments(call, function->arity, function->arity);
  }

  void bind_arguments(Syntax& call, std::size_t least, std::size_t most) {
    if (call.children[0].kind == Kind::kGenerator) {
      fail(call.children[0],
           "'for' belongs inside sum( ), prod( ), mean( ), max( ), min( ) or [ ]");
    }
    if (call.children.size() < least || call.children.size() > most) {
      fail(call, fmt::format("{} takes {}", call.name,
                             most == 1    ? "one argument"
                             : least == 1 ? "one or two arguments"
                                          : "two arguments"));
    }
    bind_children(call);
  }

  void bind_reduction(Syntax& call, Reduction reduction) {
    const std::size_t read_before = std::exchange(outermost_loop_read_, SIZE_MAX);
    const std::size_t own_reads_before = own_reads_;
    bind_children(call);
    call.is_common = outermost_loop_read_ >= loops_.size() && own_reads_ == own_reads_before;
    call.kind = Kind::kReduction;
    call.reduction = reduction;
    call.is_invariant = !loops_.empty() && outermost_loop_read_ >= loops_.size();
    outermost_loop_read_ = std::min(outermost_loop_read_, read_before);
  }

  void bind_generator(Syntax& generator) {
    const std::size_t outer_loops = loops_.size();
    for (Syntax& clause : std::span(generator.children).subspan(1)) {
      bind(clause);
      if (clause.kind != Kind::kLoop) continue;
      clause.slot = kFirstLoopSlot + loops_.size();
      loops_.push_back(clause.name);
    }
    bind(generator.children[0]);
    loops_.resize(outer_loops);
  }

  static void make_variable(Syntax& syntax, std::size_t slot) {
    syntax.kind = Kind::kVariable;
    syntax.slot = slot;
  }
  static void make_number(Syntax& syntax, double number) {
    syntax.kind = Kind::kNumber;
    syntax.number = number;
  }
  [[noreturn]] void fail(const Syntax& place, std::string_view problem) const {
    throw FormulaError(formula_.text, place.at, problem, formula_.definition);
  }

  Formula& formula_;
  Purpose purpose_;
  Scope& scope_;
  std::vector<std::string> loops_;  ///< Their variables, outermost first.
  std::size_t outermost_loop_read_ = SIZE_MAX;
  std::size_t own_reads_ = 0;  ///< Of the player or the coordinate that the formula is for.
};

}  // namespace

Formula read_formula(std::string text, Purpose purpose, Scope& scope) {
  Formula formula{.text = std::move(text)};
  const bool is_constraint = purpose == Purpose::kConstraint || purpose == Purpose::kOwnConstraint;
  formula.root = is_constraint ? parse_constraint(formula.text) : parse_expression(formula.text);
  bind_names(formula, purpose, scope);
  return formula;
}

void bind_names(Formula& formula, Purpose purpose, Scope& scope, std::vector<std::string> indices) {
  Binder(formula, purpose, scope, std::move(indices)).bind(formula.root);
}

}  // namespace nashnet
