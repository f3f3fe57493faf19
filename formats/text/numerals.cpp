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

/// `exponent` is appended, so that a percentage is rounded only once.
std::optional<double> parse_with(std::string_view cell, char decimal, std::string_view thousands,
                                 std::string_view exponent) {
  const std::size_t split = std::min(cell.find(decimal), cell.size());
  const std::string_view whole = cell.substr(0, split);
  std::string fraction = split < cell.size() ? "." + std::string(cell.substr(split + 1)) : "";
  fraction += exponent;
  for (const std::string_view mark : {thousands, {"\u00A0"}, {"\u202F"}, {"'"}}) {
    if (whole.find(mark) == std::string_view::npos) continue;
    const auto digits = ungroup(whole, mark);
    return digits ? parse_number(*digits + fraction) : std::nullopt;
  }
  return parse_number(std::string(whole) + fraction);
}

/// Refuses what is more likely part of a date, as in 2020/21 or 03/04.
std::optional<double> fraction_term(std::string_view digits) {
  const std::optional<std::size_t> term = parse_count(digits);
  if (!term || digits.size() > 15 || (digits.size() > 1 && digits[0] == '0') ||
      (*term > 1900 && *term < 2100)) {
    return std::nullopt;
  }
  return static_cast<double>(*term);
}

std::optional<double> parse_fraction(std::string_view cell) {
  const double sign = cell.starts_with('-') ? -1 : 1;
  if (sign < 0) cell.remove_prefix(1);
  const std::size_t slash = cell.find('/');
  const std::string_view left = trim(cell.substr(0, slash));
  const std::size_t gap = left.find(' ');
  const bool is_mixed = gap != std::string_view::npos;
  const auto whole = is_mixed ? fraction_term(left.substr(0, gap)) : 0.0;
  const auto numerator = fraction_term(is_mixed ? trim(left.substr(gap)) : left);
  const auto denominator = fraction_term(trim(cell.substr(slash + 1)));
  if (!whole || !numerator || !denominator || *denominator == 0) return std::nullopt;
  if (is_mixed && (*whole == 0 || *numerator >= *denominator)) return std::nullopt;
  return sign * (*whole * *denominator + *numerator) / *denominator;
}

}  // namespace

Numeral read_numeral(std::string_view cell) {
  if (std::all_of(cell.begin(), cell.end(), is_digit)) {
    const auto value = parse_number(cell);
    return {value, value};
  }
  if (cell.find('/') != std::string_view::npos) {
    const auto value = parse_fraction(cell);
    return {value, value};
  }
  if (cell.ends_with(')')) return {.with_point = parse_number(cell)};
  const std::string_view exponent = cell.ends_with('%') ? "e-2" : "";
  if (!exponent.empty()) cell = trim(cell.substr(0, cell.size() - 1));
  return {parse_with(cell, '.', ",", exponent), parse_with(cell, ',', ".", exponent)};
}

bool has_ambiguous_point(std::string_view cell) {
  return cell.find('.') != std::string_view::npos && read_numeral(cell).is_ambiguous();
}

bool is_numeral(std::string_view cell) {
  if (parse_number(cell)) return true;
  const Numeral numeral = read_numeral(cell);
  return numeral.with_point || numeral.with_comma;
}

}  // namespace nashnet
