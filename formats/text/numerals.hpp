#pragma once

#include <optional>
#include <string_view>

namespace nashnet {

/// What a cell means under either convention; "1,234" and "1.234" have two values.
struct Numeral {
  std::optional<double> with_point;  ///< As in 1,234.5
  std::optional<double> with_comma;  ///< As in 1.234,5
};

Numeral read_numeral(std::string_view cell);
/// Whether `cell` is a number under some convention.
bool is_numeral(std::string_view cell);

}  // namespace nashnet
