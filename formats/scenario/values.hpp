#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "core/game/formula/formula.hpp"
#include "core/game/formula/formula_error.hpp"
#include "formats/scenario/inputs.hpp"
#include "formats/scenario/parameter_file.hpp"

namespace nashnet {

/// Runs `work` on the formula in `field`, and adds the field's place to what it throws.
template <typename Work>
auto in_formula(const Field& field, Work work) {
  try {
    return work();
  } catch (const FormulaError& error) {
    field.fail_within(error.offset(), error.what());
  }
}

/// Reads numbers in any form: formulas, lists, maps by player and tables. Throws InputError.
class ValueReader {
 public:
  ValueReader(Scope& scope, Inputs& inputs);

  void define_parameters(const Field& parameters);
  /// Lets the formulas that follow use `size`, and the coordinate `k`.
  void set_layout(const Layout& layout);

  /// One value a player, from a field that applies to them all.
  std::vector<Value> for_everyone(const Field& field);
  Value for_player(const Field& field, PlayerIndex player) { return read_part(field, player); }
  /// The entries of a map by player name, in player order.
  [[nodiscard]] std::vector<std::optional<Field>> by_player(const Field& map) const;

 private:
  /// A file with all the options that bear on its cells, so that its columns share one reading.
  using TableKey = std::tuple<std::filesystem::path, std::string, std::string, DecimalMark, bool>;

  /// Where a formula uses `i`, the result is a list by player, as it is for a map.
  Value read_whole(const Field& field);
  Value read_part(const Field& field, std::optional<PlayerIndex> player);
  Value read_map(const Field& field);
  Value read_file(const Field& keys);
  Formula parse(const Field& field);
  Value compute(const Field& field, const Formula& formula, std::optional<PlayerIndex> player);
  Value counted(const Field& field, Value value);

  Scope& scope_;
  Inputs& inputs_;
  std::optional<Layout> layout_;
  std::map<TableKey, ParameterFile> tables_;
  std::map<std::filesystem::path, std::string> copy_names_;
  std::size_t numbers_ = 0;
};

}  // namespace nashnet
