#include "formats/scenario/values.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/game/formula/compile.hpp"
#include "core/game/limits.hpp"
#include "core/spelling.hpp"
#include "formats/binary/archive.hpp"
#include "formats/scenario/parameter_order.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"
#include "formats/text/unicode.hpp"

namespace nashnet {

ValueReader::ValueReader(Scope& scope, Inputs& inputs) : scope_(scope), inputs_(inputs) {
  for (PlayerIndex player = 0; player < scope.players().size(); ++player) {
    scope.add_alias(to_nfc(scope.players()[player]), player);
    scope.add_alias(to_nfd(scope.players()[player]), player);
  }
}

void ValueReader::define_parameters(const Field& parameters) {
  const std::vector<Field> entries = parameters.entries();
  for (const Field& entry : entries) scope_.announce(entry.key());
  for (const Field& entry : in_dependency_order(entries)) {
    Value value = read_whole(entry);
    try {
      scope_.define(entry.key(), std::move(value));
    } catch (const InputError& error) {
      entry.fail(error.what());
    }
  }
}

void ValueReader::set_layout(const Layout& layout) {
  layout_ = layout;
  scope_.set_layout(layout);
}

std::vector<Value> ValueReader::for_everyone(const Field& field) {
  const std::size_t players = scope_.players().size();
  const auto require_one_each = [&](std::size_t count) {
    if (count == players) return;
    field.fail(
        fmt::format("the list has {} entries for {} players; give one entry a player, or "
                    "one number or formula for all",
                    count, players));
  };
  if (!field.is_list()) {
    Value value = read_whole(field);
    if (!value.is_list()) return std::vector<Value>(players, value);
    require_one_each(value.entries.size());
    return std::move(value.entries);
  }
  const std::vector<Field> items = field.items();
  require_one_each(items.size());
  std::vector<Value> values;
  for (const Field& item : items) values.push_back(read_part(item, values.size()));
  return values;
}

std::vector<std::optional<Field>> ValueReader::by_player(const Field& map) const {
  const std::vector<std::string>& names = scope_.players();
  std::vector<std::optional<Field>> fields(names.size());
  for (const Field& entry : map.entries()) {
    if (const std::optional<PlayerIndex> player = scope_.find_player(entry.key())) {
      if (fields[*player]) entry.fail("this player is given twice, in two Unicode forms; keep one");
      fields[*player] = entry;
    } else if (!inputs_.ignores_unknown_players) {
      const std::string guess = did_you_mean(entry.key(), names);
      entry.fail(fmt::format(
          "the topology has no player {}{}", excerpt(entry.key()),
          guess.empty() ? fmt::format("; its names run from {} to {}", names.front(), names.back())
                        : guess));
    }
  }
  return fields;
}

Value ValueReader::read_whole(const Field& field) {
  if (field.is_map()) {
    const bool names_file = field["file"] && !scope_.find_player("file");
    return names_file ? read_file(field.as(Section::kTable)) : read_map(field);
  }
  if (!field.is_scalar() || field.plain_number()) return read_part(field, std::nullopt);
  const Formula formula = parse(field);
  if (!formula.uses_player && !formula.uses_coordinate)
    return compute(field, formula, std::nullopt);
  Value list;
  for (PlayerIndex player = 0; player < scope_.players().size(); ++player) {
    list.entries.push_back(compute(field, formula, player));
  }
  return list;
}

Value ValueReader::read_part(const Field& field, std::optional<PlayerIndex> player) {
  if (const std::optional<double> number = field.plain_number()) return counted(field, {*number});
  if (field.is_scalar()) {
    const Formula formula = parse(field);
    if (formula.uses_player && !player) {
      field.fail("an entry of a list cannot use i; make this formula a parameter of its own");
    }
    return compute(field, formula, player);
  }
  if (field.is_map() && !player) return read_map(field);
  if (field.node().kind == Node::Kind::kNull) {
    field.fail("expected a number, but found nothing; for no limit, write .inf or -.inf");
  }
  if (!field.is_list()) field.fail_expecting("a number, a formula or a list");
  Value list;
  for (const Field& item : field.items()) list.entries.push_back(read_part(item, player));
  if (!list.is_list()) field.fail("the list is empty; give it at least one number");
  return list;
}

Value ValueReader::read_map(const Field& field) {
  Value list;
  for (const std::optional<Field>& entry : by_player(field)) {
    const PlayerIndex player = list.entries.size();
    if (!entry) field.fail(fmt::format("add a value for player {}", scope_.players()[player]));
    list.entries.push_back(entry->is_map() ? read_map(*entry) : read_part(*entry, player));
  }
  return list;
}

Value ValueReader::read_file(const Field& keys) {
  const std::filesystem::path file = inputs_.locate(keys["file"]);
  TableOptions options{.ignores_unknown_players = inputs_.ignores_unknown_players,
                       .data = read_data_options(keys)};
  if (keys["column"]) options.column = keys["column"].text();
  if (keys["by_name"]) options.by_name = keys["by_name"].flag();

  const auto [known, is_new] =
      tables_.try_emplace({file, options.data.sheet, options.data.variable, options.data.decimal,
                           options.needs_two_columns()});
  ParameterFile& table = known->second;
  if (is_new) {
    table = parse_parameter_file(read_at_most(file, kMaxDataBytes), file, options, scope_);
    copy_names_.try_emplace(file,
                            fmt::format("table-{}.{}", copy_names_.size() + 1, table.extension));
    inputs_.copies[copy_names_[file]] = std::move(table.copy);
    if (!table.assumption.empty()) {
      scope_.add_notice(table.assumption);
      inputs_.assumptions.push_back(table.assumption);
    }
  }
  keys["file"].node().set_text(copy_names_[file]);
  return counted(keys, parameter_value(table, options, scope_));
}

Formula ValueReader::parse(const Field& field) {
  const std::filesystem::path as_file = lower_case(field.text());
  if (is_one_of(as_file.extension().native(),
                {".csv", ".tsv", ".xlsx", ".npy", ".npz", ".mat", ".gz"})) {
    field.fail(fmt::format("to read a table, write {{file: {}}}", field.text()));
  }
  const Purpose purpose = layout_ ? Purpose::kCoordinate : Purpose::kParameter;
  return in_formula(field, [&] { return read_formula(field.text(), purpose, scope_); });
}

Value ValueReader::compute(const Field& field, const Formula& formula,
                           std::optional<PlayerIndex> player) {
  const auto at = [&](std::size_t coordinate) {
    return counted(
        field, in_formula(field, [&] { return evaluate(formula, scope_, player, coordinate); }));
  };
  if (!formula.uses_coordinate || !player) return at(0);
  Value list;
  for (std::size_t k = 0; k < layout_->block(*player).size; ++k) list.entries.push_back(at(k));
  return list;
}

Value ValueReader::counted(const Field& field, Value value) {
  numbers_ += value.count_numbers();
  if (numbers_ > kMaxParameterNumbers) {
    field.fail(
        fmt::format("the game holds more than the limit of {} numbers", kMaxParameterNumbers));
  }
  return value;
}

}  // namespace nashnet
