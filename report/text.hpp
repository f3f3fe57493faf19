#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/types.hpp"

namespace nashnet {

/// Valid UTF-8 on one line, with control characters spelt out, so that it cannot drive a terminal.
std::string printable(std::string_view text);

/// One CSV cell, quoted where a reader might split it.
std::string csv_cell(std::string_view text);

/// The shortest digits that read back as `value`. NaN and Inf are spelt as pandas, MATLAB and
/// Prometheus all read them.
std::string exact_number(double value);

/// "0.31 s", "4 min 10 s", "2 h 5 min".
std::string duration_text(Seconds duration);

/// A heading and the cells below it.
using Column = std::vector<std::string>;
/// The first column is set to the left, and the others to the right.
std::string table_text(const std::vector<Column>& columns);

}  // namespace nashnet
