#include "core/game/formula/formula_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>

namespace nashnet {
namespace {

constexpr std::size_t kContextBytes = 60;

bool starts_letter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80; }

std::string with_caret(std::string_view text, std::size_t offset) {
  text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  offset = std::min(offset, text.size());
  const std::size_t line_start = text.substr(0, offset).rfind('\n') + 1;
  const std::size_t line_end = std::min(text.find('\n', offset), text.size());
  std::size_t first = offset - std::min(offset - line_start, kContextBytes);
  std::size_t last = std::min(line_end, offset + kContextBytes);
  while (first < offset && !starts_letter(text[first])) ++first;
  while (last > offset && last < text.size() && !starts_letter(text[last])) --last;

  std::string line = first > line_start ? "..." : "";
  line += text.substr(first, offset - first);
  const auto column = static_cast<std::size_t>(std::ranges::count_if(line, starts_letter));
  line += text.substr(offset, last - offset);
  if (last < line_end) line += "...";
  std::ranges::replace_if(
      line, [](unsigned char byte) { return byte < ' '; }, ' ');
  return fmt::format("    {}\n    {}^", line, std::string(column, ' '));
}

}  // namespace

FormulaError::FormulaError(std::string_view formula, std::size_t offset, std::string_view problem,
                           std::optional<std::size_t> definition)
    : InputError(fmt::format("{}\n{}", problem, with_caret(formula, offset))),
      offset_(offset),
      definition_(definition) {}

}  // namespace nashnet
