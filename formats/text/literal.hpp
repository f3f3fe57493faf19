#pragma once

#include "formats/text/table.hpp"

// Rows in the notation of MATLAB, Python or LaTeX. Nothing is evaluated. Both throw InputError.
namespace nashnet {

/// The rows of `A = [0 1; 1 0]`, `[[0, 1], [1, 0]]` or `(1, 2), (2, 1)`, if the text is such.
std::optional<Table> read_literal(std::string_view text, const std::string& file);
/// The rows of the literal whose bracket is at `open`, whatever follows it.
Table read_literal_at(std::string_view text, std::size_t open, const std::string& file);

}  // namespace nashnet
