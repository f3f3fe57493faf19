#include "formats/scenario/formula_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "core/game/feasibility.hpp"
#include "core/game/formula/compile.hpp"
#include "core/game/formula/definitions.hpp"
#include "core/game/formula/formula_error.hpp"
#include "core/game/limits.hpp"
#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kShownRows = 12;
/// Past this many coordinates times rows squared, all players' rows are not checked together.
constexpr std::size_t kMaxJointCheck = 20'000'000;

/// In YAML, a formula that starts with [ is a list.
std::string formula_in(const Field& field) {
  if (!field.is_list()) return field.text();
  std::vector<std::string> items;
  for (const Field& item : field.items()) items.push_back(formula_in(item));
  return fmt::format("[{}]", fmt::join(items, ", "));
}

std::string listing(std::span<const Constraint> constraints, std::span<const std::size_t> rows) {
  std::string text;
  for (const std::size_t k : rows.first(std::min(rows.size(), kShownRows))) {
    text += fmt::format("\n    constraint {}: {}", k + 1, excerpt(constraints[k].text));
  }
  if (rows.size() > kShownRows) text += fmt::format("\n    and {} more", rows.size() - kShownRows);
  return text;
}

std::string_view advice_on(std::span<const std::size_t> conflict) {
  return conflict.size() == 1 ? "this; loosen it" : "all of these; loosen one";
}

}  // namespace

template <typename Work>
auto FormulaReader::located(const Field& field, Work work) const {
  try {
    return work();
  } catch (const FormulaError& error) {
    const Field& place = error.definition() ? definitions_[*error.definition()] : field;
    if (place.is_list()) place.fail(error.what());
    place.fail_within(error.offset(), error.what());
  }
}

void FormulaReader::define(const Field& definitions) {
  definitions_ = definitions.entries();
  std::vector<DefinitionText> texts;
  for (const Field& entry : definitions_) texts.push_back({entry.key(), formula_in(entry)});
  located(definitions, [&] { read_definitions(texts, scope_); });
}

std::optional<SourceFormula> FormulaReader::read_objective(const Field& keys) {
  std::optional<Field> given;
  for (const std::string_view key : {"cost", "payoff", "gradient"}) {
    if (!keys[key]) continue;
    if (given) keys[key].fail(fmt::format("give a {} or a {}, not both", given->key(), key));
    given = keys[key];
  }
  if (!given) return std::nullopt;
  std::string text = given->key() == "gradient" ? formula_in(*given) : given->text();
  return SourceFormula{*given, located(*given, [&] {
                         return read_formula(std::move(text), Purpose::kCost, scope_);
                       })};
}

PlayerCost FormulaReader::compile_objective(const SourceFormula& objective, PlayerIndex player) {
  const bool is_payoff = objective.field.key() == "payoff";
  Program program = located(objective.field, [&] {
    if (objective.field.key() == "gradient")
      return compile_gradient(objective.formula, scope_, player);
    return compile_cost(objective.formula, scope_, player, is_payoff);
  });
  return {std::move(program), is_payoff};
}

std::vector<SourceFormula> FormulaReader::read_constraints(const Field& list, Purpose purpose) {
  std::vector<SourceFormula> sources;
  for (const Field& item : list.is_scalar() ? std::vector{list} : list.items()) {
    sources.push_back(
        {item, located(item, [&] { return read_formula(item.text(), purpose, scope_); })});
  }
  return sources;
}

void FormulaReader::append_rows(const SourceFormula& source, std::optional<PlayerIndex> owner,
                                Rows& rows) {
  std::vector<Constraint> compiled =
      located(source.field, [&] { return compile_constraints(source.formula, scope_, owner); });
  const TestRegion region = scope_.region(owner);
  for (Constraint& row : compiled) {
    if (!is_defined_at(row, region.start, region.variables)) {
      source.field.fail(
          "this is undefined, or has no finite slope, at the start; set game.start to a "
          "point with no division by 0 and no log or root of 0 or less");
    }
    rows.constraints.push_back(std::move(row));
    rows.fields.push_back(&source.field);
  }
  const std::size_t limit = owner ? kMaxOwnConstraints : kMaxSharedConstraints;
  if (rows.constraints.size() > limit) {
    source.field.fail(fmt::format("there are more than the limit of {} {}", limit,
                                  owner ? "constraints for one player" : "shared constraints"));
  }
  if (count_kinks(rows.constraints) > kMaxKinks) {
    source.field.fail(
        fmt::format("the constraints have more than the limit of {} kinks", kMaxKinks));
  }
}

std::vector<Constraint> FormulaReader::compile_own(
    std::initializer_list<const std::vector<SourceFormula>*> lists, PlayerIndex player) {
  Rows rows;
  for (const std::vector<SourceFormula>* list : lists) {
    for (const SourceFormula& source : *list) append_rows(source, player, rows);
  }
  if (!rows.constraints.empty()) require_feasible(rows, player);
  return std::move(rows.constraints);
}

// Rows that read the others must be met for some decisions of theirs. If such a row is not linear
// it need not be convex in those, so only the run can tell.
void FormulaReader::require_feasible(const Rows& rows, PlayerIndex player) const {
  const auto [own, box, start] = scope_.region(player);
  std::vector<Constraint> checked = rows.constraints;
  bool is_coupled = false;
  for (Constraint& row : checked) {
    if (!reads_others(row, own)) continue;
    const bool is_checked = row.is_linear() && scope_.sums() == nullptr;
    is_coupled |= is_checked;
    if (!is_checked) row = {};
  }
  const std::vector<std::size_t> conflict =
      conflicting_constraints(checked, box, start, is_coupled ? Block{0, start.size()} : own);
  if (conflict.empty()) return;
  rows.fields[conflict.back()]->fail(
      fmt::format("infeasible: no decision of player {} between lower and upper meets {}{}",
                  scope_.players()[player], advice_on(conflict), listing(checked, conflict)));
}

std::vector<Constraint> FormulaReader::compile_shared(const Field& list, const Game& game) {
  const std::vector<SourceFormula> sources = read_constraints(list, Purpose::kConstraint);
  Rows rows;
  for (const SourceFormula& source : sources) append_rows(source, std::nullopt, rows);
  if (sources.empty() || game.start.size() > kMaxCoordinates) return std::move(rows.constraints);
  const std::vector<std::size_t> conflict = conflicting_constraints(
      {.layout = game.layout, .box = game.box, .start = game.start, .shared = rows.constraints});
  if (!conflict.empty()) {
    rows.fields[conflict.back()]->fail(
        fmt::format("infeasible: no point between lower and upper meets {}{}", advice_on(conflict),
                    listing(rows.constraints, conflict)));
  }
  require_jointly_feasible(rows, game);
  return std::move(rows.constraints);
}

void FormulaReader::require_jointly_feasible(const Rows& shared, const Game& game) const {
  std::vector<Constraint> all = shared.constraints;
  for (PlayerIndex player = 0; player < game.costs.size(); ++player) {
    for (const Constraint& row : game.costs[player].constraints) {
      if (!row.is_linear() && reads_others(row, game.layout.block(player))) continue;
      all.push_back(row);
      all.back().text =
          fmt::format("of player {}: {}", scope_.players()[player], excerpt(row.text));
    }
  }
  const std::size_t kinks = count_kinks(all);
  const auto rows = kinks + static_cast<std::size_t>(std::ranges::count_if(
                                all, [](const Constraint& row) { return row.terms.size() != 1; }));
  if (all.size() == shared.constraints.size() ||
      (game.start.size() + kinks) * rows * rows > kMaxJointCheck)
    return;
  const std::vector<std::size_t> conflict =
      conflicting_constraints(all, game.box, game.start, {0, game.start.size()});
  if (conflict.empty()) return;
  const auto first_own = std::ranges::lower_bound(conflict, shared.constraints.size());
  std::string text = listing(all, {conflict.begin(), first_own});
  for (auto row = first_own; row != conflict.end(); ++row) {
    const bool is_last = row - first_own == kShownRows;
    text += is_last ? fmt::format("\n    and {} more", conflict.end() - row)
                    : "\n    " + all[*row].text;
    if (is_last) break;
  }
  shared.fields[std::min(conflict.front(), shared.fields.size() - 1)]->fail(fmt::format(
      "infeasible: no point between lower and upper meets {}{}", advice_on(conflict), text));
}

}  // namespace nashnet
