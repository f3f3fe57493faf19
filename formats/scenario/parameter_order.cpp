#include "formats/scenario/parameter_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/game/formula/formula_error.hpp"
#include "core/game/formula/lexer.hpp"

namespace nashnet {
namespace {

using Indices = std::set<std::size_t>;
using IndexByName = std::map<std::string_view, std::size_t>;

void collect_from_formula(std::string_view formula, const IndexByName& parameters, Indices& used) {
  std::vector<Token> tokens;
  try {
    tokens = tokenise(formula);
  } catch (const FormulaError&) {
    return;  // Reported when the parameter is read.
  }
  std::set<std::string_view> loop_variables;
  for (std::size_t k = 0; k + 1 < tokens.size(); ++k) {
    if (tokens[k].is("for")) loop_variables.insert(tokens[k + 1].text);
  }
  for (std::size_t k = 0; k + 1 < tokens.size(); ++k) {
    const std::string_view name = tokens[k].text;
    if (tokens[k].kind != Token::Kind::kName || tokens[k + 1].is("(") ||
        loop_variables.contains(name) || is_reserved(name) || name == "i")
      continue;
    if (const auto found = parameters.find(name); found != parameters.end())
      used.insert(found->second);
  }
}

void collect(const Node& node, const IndexByName& parameters, Indices& used) {
  if (node.kind == Node::Kind::kScalar) collect_from_formula(node.text, parameters, used);
  if (std::ranges::count(node.children, "file", &Node::key) > 0) return;
  for (const Node& child : node.children) collect(child, parameters, used);
}

/// Every parameter that still waits uses another that does, so following them ends in a cycle.
[[noreturn]] void fail_with_cycle(const std::vector<Field>& parameters,
                                  const std::vector<Indices>& waits_for) {
  auto at = static_cast<std::size_t>(
      std::ranges::find_if(waits_for, [](const Indices& used) { return !used.empty(); }) -
      waits_for.begin());
  for (Indices seen; seen.insert(at).second;) at = *waits_for[at].begin();
  const std::string& name = parameters[at].key();
  const std::string& next = parameters[*waits_for[at].begin()].key();
  parameters[at].fail(
      name == next
          ? fmt::format("{} uses itself; give it a value of its own", name)
          : fmt::format("{0} uses {1}, which depends on {0}; give one of them a value of its own",
                        name, next));
}

}  // namespace

std::vector<Field> in_dependency_order(const std::vector<Field>& parameters) {
  IndexByName by_name;
  for (std::size_t k = 0; k < parameters.size(); ++k) by_name.emplace(parameters[k].key(), k);
  std::vector<Indices> waits_for(parameters.size());
  std::vector<Indices> users(parameters.size());
  Indices ready;
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    collect(parameters[k].node(), by_name, waits_for[k]);
    for (const std::size_t used : waits_for[k]) users[used].insert(k);
    if (waits_for[k].empty()) ready.insert(k);
  }
  std::vector<Field> ordered;
  while (!ready.empty()) {
    const std::size_t next = ready.extract(ready.begin()).value();
    ordered.push_back(parameters[next]);
    for (const std::size_t user : users[next]) {
      waits_for[user].erase(next);
      if (waits_for[user].empty()) ready.insert(user);
    }
  }
  if (ordered.size() < parameters.size()) fail_with_cycle(parameters, waits_for);
  return ordered;
}

}  // namespace nashnet
