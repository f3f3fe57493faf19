#include "report/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/documents.hpp"

namespace nashnet {
namespace {

std::size_t letters_in(const std::string& utf8) {
  const auto begins_letter = [](unsigned char byte) { return (byte & 0xc0) != 0x80; };
  return static_cast<std::size_t>(std::ranges::count_if(utf8, begins_letter));
}

}  // namespace

std::string printable(std::string_view text) {
  const std::string valid = valid_utf8(text);
  std::string shown;
  for (std::size_t at = 0; at < valid.size(); ++at) {
    const auto byte = static_cast<unsigned char>(valid[at]);
    if (byte == '\n') {
      shown += "\\n";
    } else if (byte < 0x20 || byte == 0x7f) {
      shown += fmt::format("\\x{:02x}", byte);
    } else if (byte == 0xc2 && static_cast<unsigned char>(valid[at + 1]) < 0xa0) {
      shown += fmt::format("\\u{:04x}", static_cast<unsigned char>(valid[++at]));  // C1 controls.
    } else {
      shown += valid[at];
    }
  }
  return shown;
}

std::string csv_cell(std::string_view text) {
  std::string shown = printable(text);
  if (shown.find_first_of("\",; ") == std::string::npos) return shown;
  std::string quoted = "\"";
  for (const char letter : shown) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string exact_number(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "Inf" : "-Inf";
  return fmt::format("{}", value);
}

std::string duration_text(Seconds duration) {
  const double seconds = duration.count();
  if (seconds < 10) return fmt::format("{:.2f} s", seconds);
  if (seconds < 60) return fmt::format("{:.0f} s", seconds);
  const double minutes = std::floor(seconds / 60);
  if (minutes < 60) return fmt::format("{} min {} s", minutes, std::floor(seconds - 60 * minutes));
  return fmt::format("{} h {} min", std::floor(minutes / 60), std::fmod(minutes, 60));
}

std::string table_text(const std::vector<Column>& columns) {
  constexpr std::size_t kWidest = 100;
  std::vector<std::string> lines(columns.front().size());
  for (const Column& column : columns) {
    const std::size_t width =
        std::min(kWidest, letters_in(std::ranges::max(column, {}, letters_in)));
    for (std::size_t row = 0; row < lines.size(); ++row) {
      lines[row] += &column == &columns.front() ? fmt::format("{:<{}}", column[row], width)
                                                : fmt::format("  {:>{}}", column[row], width);
    }
  }
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

}  // namespace nashnet
