#include "formats/scenario/parameter_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "formats/binary/archive.hpp"
#include "formats/text/literal.hpp"
#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

/// What speaks for and against lines like 1,5 being one number each rather than two.
struct LineEvidence {
  bool each_line_is_a_number = true;
  bool has_heading = false;       ///< One cell stands above the numbers.
  bool has_leading_zero = false;  ///< As in 1,05, where 05 is no number of its own.
  bool has_trailing_zero = false;
  bool has_space = false;  ///< As in 1 1/2 or 5 %.
  bool has_whole_line = false;
  std::set<std::size_t> decimal_lengths;
  std::set<PlayerIndex> players;  ///< Named before a comma.
  std::size_t lines = 0;
  bool starts_with_zero = false;  ///< As pandas heads an unnamed column.
  std::string_view example;

  LineEvidence(std::string_view text, const Scope& scope) {
    while (!text.empty() && each_line_is_a_number) {
      const std::string_view line = trim(take_line(text));
      if (line.empty() || comment_in(line)) continue;
      if (is_numeral(line)) {
        note(line, scope);
      } else if (lines == 0 && !is_digit(line[0]) && line[0] != '-') {
        has_heading = split_cells(line, ',').size() == 1;
        each_line_is_a_number = has_heading || line.find(", ") != std::string_view::npos;
      } else {
        each_line_is_a_number = false;
      }
    }
  }

  void note(std::string_view line, const Scope& scope) {
    if (++lines == 1) starts_with_zero = line == "0";
    const bool is_spaced = line.find(' ') != std::string_view::npos;
    has_space = has_space || is_spaced;
    has_whole_line = has_whole_line || !is_spaced || line.ends_with('%');
    const std::size_t comma = line.find(',');
    if (comma == kNotFound || comma + 1 == line.size()) return;
    if (!read_numeral(line).with_comma) each_line_is_a_number = false;
    if (example.empty()) example = line;
    if (const auto player = scope.find_player(line.substr(0, comma))) players.insert(*player);
    const std::string_view decimals = line.substr(comma + 1);
    decimal_lengths.insert(decimals.size());
    has_leading_zero =
        has_leading_zero || (decimals.size() > 1 && decimals[0] == '0' && is_digit(decimals[1]));
    has_trailing_zero = has_trailing_zero || (decimals.size() > 1 && decimals.ends_with('0'));
  }

  [[nodiscard]] bool suggests_decimal_commas(const Scope& scope) const {
    // A spreadsheet writes 1,50 only where it gives every number two decimals.
    const bool is_unlike_decimals = has_trailing_zero && decimal_lengths.size() > 1;
    const bool lists_players = players.size() == lines && lines == scope.players().size();
    const bool is_headed = has_heading || (starts_with_zero && lines == scope.players().size() + 1);
    return has_leading_zero || (is_headed && !is_unlike_decimals && !lists_players);
  }
};

/// A single column has no delimiter, so its decimal commas and spaces would pass for one.
void read_text_table(const std::string& file, const TableOptions& options, const Scope& scope,
                     ParameterFile& result) {
  const DecimalMark decimal = options.data.decimal;
  const LineEvidence evidence(result.copy, scope);
  const bool could_be_one_column = evidence.each_line_is_a_number && !options.needs_two_columns();
  const bool has_commas =
      could_be_one_column && !evidence.example.empty() && decimal != DecimalMark::kPoint;
  const bool is_one_column =
      has_commas ? decimal == DecimalMark::kComma || evidence.suggests_decimal_commas(scope)
                 : could_be_one_column && evidence.example.empty() && evidence.has_space &&
                       evidence.has_whole_line;
  Table table =
      read_table(result.copy, file, decimal, is_one_column ? std::optional('\t') : std::nullopt);
  if (has_commas && decimal == DecimalMark::kUnstated && table.delimiter != ' ' &&
      evidence.lines > 1) {
    result.assumption = fmt::format(
        is_one_column ? fmt::runtime("{}: {} was read as one number with a decimal comma; if it is "
                                     "two columns, set `decimal: point`")
                      : fmt::runtime("{}: {} was read as two columns; if it is one number with a "
                                     "decimal comma, set `decimal: comma`"),
        file, excerpt(evidence.example));
  }
  result.content = std::move(table);
}

/// A heading such as [kW] starts like a literal, but a table does not end like one.
std::optional<Table> read_literal_table(std::string_view text, const std::string& file) {
  const std::size_t last = text.find_last_not_of("; \t\n");
  if (last == kNotFound || std::string_view("])}").find(text[last]) == kNotFound) return {};
  if (comment_in(text.substr(text.rfind('\n', last) + 1))) return {};
  return read_literal(text, file);
}

}  // namespace

ParameterFile parse_parameter_file(std::string bytes, const std::filesystem::path& file,
                                   const TableOptions& options, const Scope& scope) {
  bytes = gunzip_if_needed(std::move(bytes), kMaxDataBytes, file);
  if (std::optional<BinaryData> data = read_binary(bytes, file, options.data)) {
    return {std::move(data->content), std::move(bytes), data->format};
  }
  ParameterFile result{.copy = decode_text(std::move(bytes), file).text};
  if (std::optional<Table> literal = read_literal_table(result.copy, file)) {
    result.content = std::move(*literal);
  } else {
    read_text_table(file, options, scope, result);
  }
  return result;
}

Value parameter_value(const ParameterFile& file, const TableOptions& options, Scope& scope) {
  if (const Table* table = std::get_if<Table>(&file.content))
    return table_value(*table, options, scope);
  const auto& array = std::get<NumericArray>(file.content);
  TableOptions plain = options;
  plain.by_name = options.by_name.value_or(false);
  plain.data.header = options.data.header.value_or(false);
  Value value = table_value(array.to_table(), plain, scope);
  // MATLAB saves a scalar as a matrix of 1 by 1.
  const bool is_scalar = array.rows * array.columns == 1 && scope.players().size() > 1;
  return is_scalar ? value.entries[0] : value;
}

}  // namespace nashnet
