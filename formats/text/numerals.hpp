#pragma once

#include <optional>
#include <string_view>

namespace nashnet {

/// What a cell means under either convention; "1,234" and "1.234" have two values.
struct Numeral {
  std::optional<double> with_point;  ///< As in 1,234.5
  std::optional<double> with_comma;  ///< As in 1.234,5

  [[nodiscard]] bool is_ambiguous() const {
    return with_point && with_comma && (*with_point < *with_comma || *with_point > *with_comma);
  }
};

/// Also takes fractions (1/3, 1 1/2) and percentages (12.5%).
Numeral read_numeral(std::string_view cell);
/// Whether `cell` is like 1.200, which is 1200 where the decimal mark is a comma.
bool has_ambiguous_point(std::string_view cell);
/// Whether `cell` is a number under some convention.
bool is_numeral(std::string_view cell);

}  // namespace nashnet
