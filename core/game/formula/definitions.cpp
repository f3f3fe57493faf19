#include "core/game/formula/definitions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/game/formula/expansion.hpp"
#include "core/game/formula/formula_error.hpp"
#include "core/game/formula/lexer.hpp"
#include "core/game/limits.hpp"

namespace nashnet {
namespace {

using Kind = Syntax::Kind;

/// Parses either side of the definition numbered `source`.
Formula parse(const std::string& text, std::size_t source) {
  try {
    return {.text = text, .root = parse_expression(text), .definition = source};
  } catch (const FormulaError& error) {
    throw error.in_definition(source);
  }
}

[[noreturn]] void fail(const Formula& formula, const Syntax& place, std::string_view problem) {
  throw FormulaError(formula.text, place.at, problem, formula.definition);
}

bool is_variable(const Syntax& syntax, Scope& scope) {
  return syntax.kind == Kind::kName && syntax.children.empty() && !syntax.is_inverted &&
         !is_reserved(syntax.name) && scope.use(syntax.name) == nullptr;
}

/// Reads `t`, `t + 1`, `0`, `T` or `"north"`.
Definition::Pattern read_pattern(const Formula& key, Syntax index, Scope& scope) {
  if (is_variable(index, scope)) return {index.name};
  Definition::Pattern pattern;
  if (index.kind == Kind::kSum && is_variable(index.children[0], scope)) {
    pattern.variable = std::exchange(index.children[0], {}).name;
  }
  // Inside a comparison, as inside an index, a player's name stands for its number.
  Formula offset{
      .text = key.text, .root = {.kind = Kind::kComparison}, .definition = key.definition};
  offset.root.children.push_back(std::move(index));
  bind_names(offset, Purpose::kParameter, scope);
  const Syntax& number = offset.root.children[0];
  if (offset.uses_player) fail(offset, number, "an index on the left cannot be computed from i");
  pattern.offset = Expansion(offset, scope, std::nullopt).whole_number(number, "an index");
  return pattern;
}

/// Whether some indices would fit both cases equally well.
bool are_ambiguous(const Definition::Case& one, const Definition::Case& other) {
  return std::ranges::equal(one.patterns, other.patterns, [](const auto& a, const auto& b) {
    return a.variable.empty() == b.variable.empty() &&
           (!a.variable.empty() || a.offset == b.offset);
  });
}

Definition::Case read_case(const Formula& key, const std::string& formula, Scope& scope) {
  const Syntax& name = key.root;
  if (name.kind != Kind::kName) {
    fail(key, name, "a definition is called by a name, as in price, level[t] or level[0]");
  }
  if (name.name == "i" || is_reserved(name.name) || scope.use(name.name) != nullptr) {
    fail(key, name, fmt::format("'{}' already has a meaning; choose another name", name.name));
  }
  Definition::Case result{.body = parse(formula, *key.definition)};
  std::set<std::string> variables;
  for (const Syntax& index : name.children) {
    const std::string& variable =
        result.patterns.emplace_back(read_pattern(key, index, scope)).variable;
    if (!variable.empty() && !variables.insert(variable).second) {
      fail(key, index, "give each index a name of its own");
    }
  }
  return result;
}

void add_case(const Formula& key, Definition::Case added, Definition& definition) {
  if (definition.cases.empty()) definition.indices = added.patterns.size();
  if (added.patterns.size() != definition.indices) {
    fail(key, key.root,
         fmt::format("{} has another number of indices above; give it the same", definition.name));
  }
  for (const Definition::Case& earlier : definition.cases) {
    if (are_ambiguous(earlier, added)) fail(key, key.root, "this is defined twice; remove one");
  }
  definition.cases.push_back(std::move(added));
}

/// Collects the names that an unbound expression reads where no loop has taken the name i.
void collect_names(const Syntax& syntax, std::set<std::string>& names) {
  if (syntax.kind == Kind::kName) names.insert(syntax.name);
  if (syntax.kind != Kind::kGenerator) {
    for (const Syntax& child : syntax.children) collect_names(child, names);
    return;
  }
  for (const Syntax& clause : std::span(syntax.children).subspan(1)) {
    collect_names(clause, names);
    if (clause.kind == Kind::kLoop && clause.name == "i") return;
  }
  collect_names(syntax.children[0], names);
}

/// Must precede binding, which needs to know this of every definition that a formula names.
void mark_uses_of_player(Scope& scope) {
  std::map<std::string, std::vector<Definition*>> readers;
  for (const auto& [name, definition] : scope.definitions()) {
    std::set<std::string> names;
    for (const Definition::Case& each : definition->cases) {
      if (std::ranges::count(each.patterns, "i", &Definition::Pattern::variable) > 0) continue;
      collect_names(each.body.root, names);
    }
    for (const std::string& read : names) readers[read].push_back(definition.get());
  }
  std::vector<std::string> pending{"i"};
  for (const auto& [name, unused] : readers) {
    if (is_neighbours(name) && scope.use(name) == nullptr &&
        scope.find_definition(name) == nullptr) {
      pending.push_back(name);
    }
  }
  for (std::size_t k = 0; k < pending.size(); ++k) {
    for (Definition* reader : readers[pending[k]]) {
      if (!std::exchange(reader->uses_player, true)) pending.push_back(reader->name);
    }
  }
}

}  // namespace

std::size_t Definition::Case::fixed_indices() const {
  return static_cast<std::size_t>(std::ranges::count(patterns, "", &Pattern::variable));
}

const Definition::Case* Definition::case_for(std::span<const std::int64_t> at) const {
  const auto fits = [](const Pattern& pattern, std::int64_t index) {
    return !pattern.variable.empty() || pattern.offset == index;
  };
  const Case* best = nullptr;
  for (const Case& each : cases) {
    if (!std::ranges::equal(each.patterns, at, fits)) continue;
    if (best == nullptr || each.fixed_indices() > best->fixed_indices()) best = &each;
  }
  return best;
}

std::string Definition::spelling(std::span<const std::int64_t> at) const {
  std::string text = name;
  for (const std::int64_t index : at) text += fmt::format("[{}]", index);
  return text;
}

void read_definitions(std::span<const DefinitionText> texts, Scope& scope) {
  std::vector<std::pair<Formula, Definition::Case>> cases;
  for (std::size_t source = 0; source < texts.size(); ++source) {
    Formula key = parse(texts[source].key, source);
    if (source == kMaxDefinitions) {
      fail(key, key.root, fmt::format("there are more than the limit of {} definitions", source));
    }
    Definition::Case read = read_case(key, texts[source].formula, scope);
    cases.emplace_back(std::move(key), std::move(read));
  }
  for (auto& [key, read] : cases)
    add_case(key, std::move(read), scope.add_definition(key.root.name));
  mark_uses_of_player(scope);

  for (const auto& [name, definition] : scope.definitions()) {
    for (Definition::Case& each : definition->cases) {
      std::vector<std::string> variables;
      for (const Definition::Pattern& pattern : each.patterns)
        variables.push_back(pattern.variable);
      bind_names(each.body, Purpose::kCost, scope, std::move(variables));
    }
  }
}

}  // namespace nashnet
