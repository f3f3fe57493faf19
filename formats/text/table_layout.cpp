#include "formats/text/table_layout.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/unicode.hpp"

namespace nashnet {
namespace {

/// A total may have been rounded for display.
constexpr double kTotalTolerance = 1e-3;

/// Under one convention, which is enough to recognize a total.
std::optional<double> value_at(const TableRow& row, std::size_t column, bool prefers_comma) {
  if (column >= row.cells.size()) return std::nullopt;
  const auto [with_point, with_comma] = read_numeral(row.cells[column]);
  return (prefers_comma && with_comma) || !with_point ? with_comma : with_point;
}

bool column_adds_up(std::span<const TableRow> rows, std::size_t column, bool prefers_comma) {
  double sum = 0;
  for (const TableRow& row : rows.first(rows.size() - 1)) {
    sum += value_at(row, column, prefers_comma).value_or(0);
  }
  const double total = value_at(rows.back(), column, prefers_comma).value_or(0);
  return std::abs(sum - total) <= kTotalTolerance * std::abs(total);
}

}  // namespace

bool is_default_header(std::span<const std::string> cells) {
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (cells[k] != std::to_string(k)) return false;
  }
  return !cells.empty();
}

bool has_float_column(std::span<const TableRow> rows) {
  for (std::size_t column = 0; !rows.empty() && column < rows[0].cells.size(); ++column) {
    const auto is_float = [&](const TableRow& row) {
      return column < row.cells.size() &&
             row.cells[column].find_first_of(".,e") != std::string::npos &&
             is_numeral(row.cells[column]);
    };
    const auto is_whole = [&](const TableRow& row) {
      return row.cells[column].ends_with(".0") || row.cells[column].ends_with(",0");
    };
    if (std::ranges::all_of(rows, is_float) && std::ranges::any_of(rows, is_whole)) return true;
  }
  return false;
}

bool has_unheaded_first_column(std::span<const TableRow> rows) {
  if (rows.size() < 2 || rows[0].cells[0].empty()) return false;
  std::unordered_set<std::string_view> labels;
  return std::ranges::all_of(rows.subspan(1), [&](const TableRow& row) {
    return row.cells.size() == rows[0].cells.size() + 1 && !row.cells.back().empty() &&
           labels.insert(row.cells[0]).second;
  });
}

bool is_numbered(std::span<const TableRow> rows) {
  const std::size_t first = !rows.empty() && rows[0].cells[0] == "0" ? 0 : 1;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (parse_count(rows[k].cells[0]) != first + k) return false;
  }
  return true;
}

void add_corner_cell(Table& table) {
  std::vector<std::string>& header = table.rows[0].cells;
  header.insert(header.begin(), "");
}

void apply_common_factor(std::vector<TableRow>& rows) {
  const auto factor = std::ranges::find_if(rows, [](const TableRow& row) {
    return row.cells.size() == 2 && row.cells[1] == "*" && row.cells[0].starts_with("1.0e") &&
           is_numeral(row.cells[0]);
  });
  if (factor == rows.end()) return;
  const std::string exponent = factor->cells[0].substr(3);
  for (auto row = rows.erase(factor); row != rows.end(); ++row) {
    for (std::string& cell : row->cells) {
      if (parse_number(cell + exponent)) cell += exponent;
    }
  }
}

void drop_r_indices(std::vector<TableRow>& rows) {
  const auto header = std::ranges::find(
      rows, "[,1]", [](const TableRow& row) { return std::string_view{row.cells[0]}; });
  if (header == rows.end()) return;
  const auto is_indexed = [](const TableRow& row) {
    return row.cells.size() > 1 && row.cells[0].ends_with(",]") && !row.cells[1].empty();
  };
  if (!std::all_of(header + 1, rows.end(), is_indexed)) return;
  rows.erase(rows.begin(), header + 1);
  for (TableRow& row : rows) row.cells.erase(row.cells.begin());
}

bool is_spreadsheet_error(std::string_view cell) {
  return cell.starts_with("#formula with no value") || cell.starts_with("#date ") ||
         is_one_of(cell, {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"});
}

bool is_summary_label(const std::string& label) {
  std::string word = fold(label.substr(0, label.find('(')));
  std::erase_if(word, [](char letter) { return letter == ' ' || letter == ':' || letter == '.'; });
  return is_one_of(
      word, {"total",    "totals",    "grandtotal", "sum",          "all",         "overall",
             "mean",     "average",   "summe",      "gesamt",       "gesamtsumme", "gesamtergebnis",
             "ergebnis", "insgesamt", "mittelwert", "totalgeneral", "totaux",      "somme",
             "moyenne",  "suma",      "promedio",   "totalgeral",   "soma",        "totale",
             "somma",    "totaal",    "summa",      "totalt",       "razem",       "celkem",
             "toplam",   "итого",     "всего",      "сумма",        "σ",           "∑",
             "合计",     "总计",      "合計",       "總計",         "합계"});
}

bool last_row_is_sum(std::span<const TableRow> rows, std::size_t first_column) {
  if (rows.size() < 3) return false;
  bool has_number = false;
  for (std::size_t column = first_column; column < rows.back().cells.size(); ++column) {
    if (!is_numeral(rows.back().cells[column])) continue;
    if (!column_adds_up(rows, column, false) && !column_adds_up(rows, column, true)) return false;
    has_number = true;
  }
  return has_number;
}

}  // namespace nashnet
