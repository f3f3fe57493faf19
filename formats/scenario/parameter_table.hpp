#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/game/formula/scope.hpp"
#include "formats/text/table.hpp"

namespace nashnet {

struct TableOptions {
  std::optional<std::string> column;  ///< A heading, or a number from 1. Absent: every column.
  /// Whether a column names the players. Absent: detected from the table.
  std::optional<bool> by_name;
  bool ignores_unknown_players = false;
  DataOptions data;

  /// Whether these options make sense only for a table of several columns.
  [[nodiscard]] bool needs_two_columns() const { return by_name == true || column == "2"; }
};

/// A list of numbers if the table has one column or one row of them, else a list of rows. Rows and
/// columns that are labelled with players' names come in player order. Throws InputError.
Value table_value(const Table& table, const TableOptions& options, Scope& scope);

}  // namespace nashnet
