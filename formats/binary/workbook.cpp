#include "formats/binary/workbook.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include "formats/binary/array.hpp"
#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table_layout.hpp"
#include "formats/text/text_file.hpp"
#include "formats/text/unicode.hpp"
#include "formats/text/xml.hpp"

namespace nashnet {
namespace {

using pugi::xml_node;

constexpr const char* kWorkbookPart = "xl/workbook.xml";

/// The text of a string item, which may come in runs of different style.
std::string rich_text(xml_node item) {
  std::string text;
  for (const xml_node piece : item) {
    if (is_a(piece, "t")) text += piece.child_value();
    if (is_a(piece, "r")) text += child_of(piece, "t").child_value();
  }
  return std::string(trim(text));
}

/// Whether a number format has a year or a day outside its quotes and brackets.
bool is_date_format(std::string_view code) {
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (std::string_view("yYdD").find(code[at]) != std::string_view::npos) return true;
    if (code[at] == '"' || code[at] == '[') {
      at = std::min(code.find(code[at] == '[' ? ']' : '"', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_') {
      ++at;
    }
  }
  return false;
}

/// The column, from 0, of a reference such as AB12.
std::optional<std::size_t> column_of(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : reference.substr(0, 3)) {
    if (letter < 'A' || letter > 'Z') break;
    column = 26 * column + static_cast<std::size_t>(letter - 'A' + 1);
  }
  return column == 0 ? std::nullopt : std::optional(column - 1);
}

/// A stored number as text that has one meaning whatever the decimal mark: 1.1250, not 1.125.
std::string number_cell(std::string_view stored) {
  const std::optional<double> number = parse_number(stored);
  if (!number) return std::string(stored);
  const std::string text = fmt::format("{}", *number);
  return read_numeral(text).is_ambiguous() ? text + '0' : text;
}

bool is_line_of_text(const TableRow& row) {
  return row.cells.size() == 1 && !is_numeral(row.cells[0]) && !is_spreadsheet_error(row.cells[0]);
}

class Workbook {
 public:
  Workbook(ZipArchive& archive, const DataOptions& options) : archive_(archive), options_(options) {
    std::map<std::string, std::string> parts;
    const pugi::xml_document relations = parse_part("xl/_rels/workbook.xml.rels");
    for (const xml_node relation : relations.document_element()) {
      const std::string_view type = relation.attribute("Type").value();
      const std::filesystem::path target = relation.attribute("Target").value();
      const std::string part = ("/xl" / target).lexically_normal().relative_path();
      if (type.ends_with("/worksheet")) parts[relation.attribute("Id").value()] = part;
      if (type.ends_with("/sharedStrings")) read_shared_strings(part);
      if (type.ends_with("/styles")) read_styles(part);
    }
    const pugi::xml_document workbook = parse_part(kWorkbookPart);
    const xml_node root = workbook.document_element();
    // XlsxWriter stores 0 for every formula, and asks Excel to compute them when it opens the file.
    was_computed_ = !child_of(root, "calcPr").attribute("fullCalcOnLoad").as_bool();
    for (const xml_node sheet : child_of(root, "sheets")) {
      const pugi::xml_attribute id = sheet.find_attribute([](pugi::xml_attribute attribute) {
        return std::string_view(attribute.name()).ends_with(":id");
      });
      if (!parts.contains(id.value())) continue;
      sheets_.push_back({sheet.attribute("name").value(), parts[id.value()],
                         is_one_of(sheet.attribute("state").value(), {"", "visible"})});
    }
  }

  Table read() {
    if (options_.sheet.empty()) return read_only_sheet();
    const auto named = std::ranges::find(sheets_, fold(options_.sheet),
                                         [](const Sheet& sheet) { return fold(sheet.name); });
    const std::size_t number = parse_count(options_.sheet).value_or(0);
    if (named == sheets_.end() && number >= 1 && number <= sheets_.size()) {
      return read_sheet(sheets_[number - 1]);
    }
    const bool is_exact = std::ranges::count(sheets_, options_.sheet, &Sheet::name) > 0;
    return read_sheet(named == sheets_.end() || is_exact ? choose_sheet() : *named);
  }

 private:
  struct Sheet {
    std::string name;
    std::string part;
    bool is_visible = true;
  };

  pugi::xml_document parse_part(const std::string& part) {
    return parse_xml(archive_.read(part),
                     fmt::format("{}, part {}", archive_.file(), excerpt(part)));
  }

  void read_shared_strings(const std::string& part) {
    const pugi::xml_document strings = parse_part(part);
    for (const xml_node item : strings.document_element()) {
      if (is_a(item, "si")) shared_strings_.push_back(rich_text(item));
    }
  }

  void read_styles(const std::string& part) {
    const pugi::xml_document styles = parse_part(part);
    // The built-in formats with a year or a day.
    std::map<int, bool> is_date{{14, true}, {15, true}, {16, true}, {17, true}, {22, true}};
    for (const xml_node format : child_of(styles.document_element(), "numFmts")) {
      is_date[format.attribute("numFmtId").as_int()] =
          is_date_format(format.attribute("formatCode").value());
    }
    for (const xml_node style : child_of(styles.document_element(), "cellXfs")) {
      is_date_style_.push_back(is_date[style.attribute("numFmtId").as_int()]);
    }
  }

  [[nodiscard]] const Sheet& choose_sheet() const {
    std::vector<std::string> names;
    for (const Sheet& sheet : sheets_) names.push_back(sheet.name);
    return sheets_[choose_part(names, options_.sheet, "sheet", archive_.file())];
  }

  /// Hidden sheets, and those with no more than lines of text, leave no doubt which one is meant.
  Table read_only_sheet() {
    std::optional<Table> found;
    for (const Sheet& sheet : sheets_) {
      if (!sheet.is_visible) continue;
      Table table = read_sheet(sheet);
      if (std::ranges::all_of(table.rows, is_line_of_text)) continue;
      if (found) return read_sheet(choose_sheet());
      found = std::move(table);
    }
    return found ? std::move(*found) : read_sheet(choose_sheet());
  }

  Table read_sheet(const Sheet& sheet) {
    Table table{.file = archive_.file(), .delimiter = '\t', .decimal = options_.decimal};
    const pugi::xml_document document = parse_part(sheet.part);
    std::size_t line = 0;
    std::size_t width = 0;
    for (const xml_node element : child_of(document.document_element(), "sheetData")) {
      line = parse_count(element.attribute("r").value()).value_or(line + 1);
      TableRow row{.line = line, .cells = read_cells(element, table)};
      if (row.cells.empty()) continue;
      width = std::max(width, row.cells.size());
      table.rows.push_back(std::move(row));
      if (width * table.rows.size() > kMaxTableCells) {
        fail_at(table.file, line, fmt::format("more than the limit of {} cells", kMaxTableCells));
      }
    }
    for (TableRow& row : table.rows) row.cells.resize(width);
    trim_table(table);
    return table;
  }

  std::vector<std::string> read_cells(xml_node row, Table& table) {
    std::vector<std::string> cells;
    std::size_t next_column = 0;
    for (const xml_node cell : row) {
      if (!is_a(cell, "c")) continue;
      const std::size_t column = column_of(cell.attribute("r").value()).value_or(next_column);
      next_column = column + 1;
      std::string text = cell_text(cell);
      if (text.empty()) continue;
      // Many cells may share one long string.
      text_bytes_ += text.size();
      if (text_bytes_ > kMaxDataBytes) {
        fail_in(table.file,
                fmt::format("the cells hold more than the limit of {} MiB", kMaxDataBytes >> 20U));
      }
      if (!is_one_of(cell.attribute("t").value(), {"", "n"})) table.note_decimal_mark(text);
      cells.resize(std::max(cells.size(), column + 1));
      cells[column] = std::move(text);
    }
    return cells;
  }

  [[nodiscard]] std::string cell_text(xml_node cell) const {
    const std::string_view type = cell.attribute("t").value();
    const std::string_view stored = trim(child_of(cell, "v").child_value());
    if (child_of(cell, "f") &&
        ((stored.empty() && type != "str") || (stored == "0" && !was_computed_))) {
      return "#formula with no value; open the workbook and save it";
    }
    if (type == "inlineStr") return rich_text(child_of(cell, "is"));
    if (stored.empty() || type == "str" || type == "e") return std::string(stored);
    if (type == "s") {
      const std::size_t index = parse_count(stored).value_or(shared_strings_.size());
      if (index >= shared_strings_.size())
        fail_in(archive_.file(), "a cell's text is missing; save the file again");
      return shared_strings_[index];
    }
    const std::size_t style = cell.attribute("s").as_uint();
    if (type == "d" || (style < is_date_style_.size() && is_date_style_[style])) {
      return fmt::format("#date {}; format the cell as a number", stored);
    }
    return number_cell(stored);
  }

  ZipArchive& archive_;
  const DataOptions& options_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> shared_strings_;
  std::vector<bool> is_date_style_;
  bool was_computed_ = true;
  std::size_t text_bytes_ = 0;
};

}  // namespace

bool is_workbook(const ZipArchive& archive) { return archive.contains(kWorkbookPart); }

Table read_workbook(ZipArchive& archive, const DataOptions& options) {
  return Workbook(archive, options).read();
}

}  // namespace nashnet
