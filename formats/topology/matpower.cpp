// A MATPOWER case is a MATLAB function. Only its literal `bus` and `branch` matrices are read.

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/binary/mat_file.hpp"
#include "formats/text/literal.hpp"
#include "formats/text/strings.hpp"
#include "formats/topology/readers.hpp"
#include "formats/topology/tables.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kBusType = 1;
constexpr double kIsolatedBus = 4;
constexpr std::size_t kBranchStatus = 10;

/// The offsets of the [ in each `mpc.NAME = [`, or in `NAME = [` as version 1 has it.
std::vector<std::size_t> find_matrices(std::string_view text, std::string_view name) {
  std::vector<std::size_t> offsets;
  bool in_block_comment = false;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = trim(take_line(rest));
    if (line == "%{" || line == "%}") in_block_comment = line == "%{";
    const std::size_t equals = line.find_first_of("=%");
    if (in_block_comment || equals == std::string_view::npos || line[equals] != '=') continue;
    const std::string_view variable = trim(line.substr(0, equals));
    const std::string_view value = trim(line.substr(equals + 1));
    if (variable.substr(variable.find('.') + 1) == name && value.starts_with('[')) {
      offsets.push_back(static_cast<std::size_t>(value.data() - text.data()));
    }
  }
  return offsets;
}

Table read_case_matrix(std::string_view text, std::string_view name, GraphBuilder& builder) {
  const std::vector<std::size_t> offsets = find_matrices(text, name);
  if (offsets.size() != 1)
    builder.fail(fmt::format("a MATPOWER case needs exactly one `mpc.{} = [`", name));
  return read_literal_at(text, offsets[0], builder.file());
}

double number_at(const TableRow& row, std::size_t column, GraphBuilder& builder) {
  builder.at_line(row.line);
  const auto number = column < row.cells.size() ? parse_number(row.cells[column]) : std::nullopt;
  if (!number)
    builder.fail(fmt::format("column {} needs a number; is the row cut short?", column + 1));
  return *number;
}

std::string bus_at(const TableRow& row, std::size_t column, GraphBuilder& builder) {
  return fmt::format("{}", number_at(row, column, builder));
}

void add_grid(const Table& buses, const Table& branches, GraphBuilder& builder) {
  builder.convention(
      "the buses are the players, and a branch in service is both arrows, of weight 1");
  std::set<std::string> isolated;
  for (const TableRow& row : buses.rows) {
    if (number_at(row, kBusType, builder) == kIsolatedBus) {
      isolated.insert(bus_at(row, 0, builder));
      builder.counted_notice("isolated buses (type 4) were dropped");
    } else {
      builder.declare(bus_at(row, 0, builder));
    }
  }
  for (const TableRow& row : branches.rows) {
    const std::string from = bus_at(row, 0, builder);
    const std::string to = bus_at(row, 1, builder);
    if (number_at(row, kBranchStatus, builder) == 0 || isolated.contains(from) ||
        isolated.contains(to)) {
      builder.counted_notice("branches that are out of service were dropped");
    } else {
      builder.edge(builder.declared(from), builder.declared(to), 1, Direction::kBoth);
    }
  }
}

}  // namespace

bool looks_like_matpower(std::string_view text) {
  return text.find("branch") != std::string_view::npos && !find_matrices(text, "bus").empty() &&
         !find_matrices(text, "branch").empty();
}

void read_matpower(std::string_view text, GraphBuilder& builder) {
  if (text.find("BR_STATUS) =") != std::string_view::npos ||
      text.find(", 11) =") != std::string_view::npos) {
    builder.notice("the case has code that switches branches, which was not run");
  }
  const Table buses = read_case_matrix(text, "bus", builder);
  add_grid(buses, read_case_matrix(text, "branch", builder), builder);
}

bool read_matpower_binary(std::string_view bytes, GraphBuilder& builder) {
  const std::vector<std::string> names = mat_variables(bytes, builder.file());
  if (std::ranges::count(names, "mpc.bus") == 0 || std::ranges::count(names, "mpc.branch") == 0)
    return false;
  builder.set_format("matpower");
  const Table buses = read_mat(bytes, builder.file(), "mpc.bus").to_table();
  add_grid(buses, read_mat(bytes, builder.file(), "mpc.branch").to_table(), builder);
  return true;
}

}  // namespace nashnet
