#pragma once

#include "formats/binary/archive.hpp"
#include "formats/text/table.hpp"

namespace nashnet {

bool is_workbook(const ZipArchive& archive);

/// One sheet of an .xlsx workbook; a row's line is its number in the sheet. A formula gives its
/// stored value. A date, and a formula with no value, give text that starts with #, as an error
/// does, so that neither passes for a number. Throws InputError.
Table read_workbook(ZipArchive& archive, const DataOptions& options);

}  // namespace nashnet
