#include <fmt/core.h>

#include <algorithm>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/topology/readers.hpp"
#include "formats/topology/tables.hpp"

namespace nashnet {
namespace {

std::optional<MatrixEntry> parse_entry(std::string_view line) {
  line = trim(line);
  const std::size_t comma = line.find(',');
  const std::size_t close = line.find(')');
  if (!line.starts_with('(') || close == kNotFound || comma > close) return std::nullopt;
  const auto index = [&](std::size_t after, std::size_t end) {
    return parse_count(without_numpy_type(trim(line.substr(after + 1, end - after - 1))));
  };
  std::string_view text = trim(line.substr(close + 1));
  if (text.starts_with("->")) text.remove_prefix(2);
  const auto row = index(0, comma);
  const auto column = index(comma, close);
  const auto value = text == "True" ? 1.0 : parse_number(text);
  if (!row || !column || !value) return std::nullopt;
  return MatrixEntry{*row, *column, *value};
}

std::optional<std::size_t> count_after(std::string_view line, std::string_view words) {
  const std::size_t at = line.find(words);
  if (at == kNotFound) return std::nullopt;
  line.remove_prefix(at + words.size());
  return parse_count(line.substr(0, line.find_first_not_of("0123456789")));
}

/// What the lines above the entries say.
struct Heading {
  std::optional<std::size_t> size;
  std::optional<std::size_t> entries;
  bool counts_from_zero = false;
  double scale = 1;

  void note(std::string_view line) {
    if (const auto rows = count_after(line, "stored elements and shape (")) {  // SciPy
      size = rows;
      entries = count_after(line, "with ");
      counts_from_zero = true;
    } else if (line.find("nnz = ") != kNotFound) {  // Octave
      size = count_after(line, "rows = ");
      entries = count_after(line, "nnz = ");
    } else if (line.find(" nonzero") != kNotFound) {  // MATLAB
      size = count_after(line, "");
      entries = count_after(line, "(");
    } else if (line.ends_with('*')) {
      scale = parse_number(line.substr(0, line.size() - 1)).value_or(1);
    }
  }
};

}  // namespace

bool looks_like_sparse_display(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  const auto is_entry = [](std::string_view line) { return parse_entry(line).has_value(); };
  const auto first = std::ranges::find_if(lines, is_entry);
  return 2 * std::count_if(first, lines.end(), is_entry) > lines.end() - first;
}

void read_sparse_display(std::string_view text, GraphBuilder& builder) {
  Heading heading;
  std::vector<MatrixEntry> entries;
  std::size_t lowest = 1;
  std::size_t highest = 0;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trim(take_line(text));
    if (line.empty() || comment_in(line)) continue;
    builder.at_line(number);
    if (std::optional<MatrixEntry> entry = parse_entry(line)) {
      entry->line = number;
      entries.push_back(*entry);
      lowest = std::min({lowest, entry->row, entry->column});
      highest = std::max({highest, entry->row, entry->column});
      if (entries.size() > kMaxArrows)
        builder.fail(fmt::format("more than the limit of {} arrows", kMaxArrows));
    } else if (entries.empty()) {
      heading.note(line);
    } else if (line.starts_with(':')) {
      builder.fail("SciPy left entries out here; save the matrix with save_npz or mmwrite");
    } else {
      builder.fail("expected an entry such as `(1,2) 0.5`, but found " + excerpt(line));
    }
  }
  if (heading.entries && *heading.entries != entries.size()) {
    builder.fail(
        fmt::format("the heading announces {} entries but {} follow; is the file cut short?",
                    *heading.entries, entries.size()));
  }
  const std::size_t first = heading.counts_from_zero ? 0 : lowest;
  for (std::size_t node = first; node <= highest || node - first < heading.size; ++node) {
    builder.declare(std::to_string(node));
  }
  for (const auto& [row, column, value, line] : entries) {
    builder.at_line(line);
    builder.entry(row - first, column - first, heading.scale * value);
  }
}

}  // namespace nashnet
