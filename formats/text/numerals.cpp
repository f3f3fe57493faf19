#include "formats/text/numerals.hpp"

#include <algorithm>
#include <string>

#include "formats/text/strings.hpp"

namespace nashnet {
namespace {

/// "1,234,567" without its marks, if they do separate thousands.
std::optional<std::string> ungroup(std::string_view whole, std::string_view mark) {
  const std::size_t sign = whole.starts_with('-') || whole.starts_with('+') ? 1 : 0;
  const std::size_t first = whole.find(mark);
  if (first <= sign || first > sign + 3 || whole[sign] == '0') return std::nullopt;
  std::string digits(whole.substr(0, first));
  for (whole.remove_prefix(first); !whole.empty(); whole.remove_prefix(mark.size() + 3)) {
    if (!whole.starts_with(mark) || whole.size() < mark.size() + 3) return std::nullopt;
    const std::string_view group = whole.substr(mark.size(), 3);
    if (!parse_count(group)) return std::nullopt;
    digits += group;
  }
  return digits;
}

std::optional<double> parse_with(std::string_view cell, char decimal, std::string_view thousands) {
  const std::size_t split = std::min(cell.find(decimal), cell.size());
  const std::string_view whole = cell.substr(0, split);
  const std::string fraction = split < cell.size() ? "." + std::string(cell.substr(split + 1)) : "";
  for (const std::string_view mark : {thousands, {"\u00A0"}, {"\u202F"}, {"'"}}) {
    if (whole.find(mark) == std::string_view::npos) continue;
    const auto digits = ungroup(whole, mark);
    return digits ? parse_number(*digits + fraction) : std::nullopt;
  }
  return parse_number(std::string(whole) + fraction);
}

}  // namespace

Numeral read_numeral(std::string_view cell) {
  if (std::all_of(cell.begin(), cell.end(), is_digit)) {
    const auto value = parse_number(cell);
    return {value, value};
  }
  return {parse_with(cell, '.', ","), parse_with(cell, ',', ".")};
}

bool is_numeral(std::string_view cell) {
  if (parse_number(cell)) return true;
  const Numeral numeral = read_numeral(cell);
  return numeral.with_point || numeral.with_comma;
}

}  // namespace nashnet
