#pragma once

#include <span>
#include <string>

#include "formats/text/table.hpp"

// What data frames and spreadsheets put around the data, for topologies and parameters alike.
namespace nashnet {

/// Whether the cells are 0, 1, 2, ...: the header that pandas writes for unnamed columns.
bool is_default_header(std::span<const std::string> cells);
/// Whether a column writes all its numbers with decimals, even a whole one like 7.0. Whatever wrote
/// it would not write data as 7.
bool has_float_column(std::span<const TableRow> rows);

/// Whether every row has one cell more than the header, with a distinct value in front. R's
/// write.table gives the row names no heading.
bool has_unheaded_first_column(std::span<const TableRow> rows);
/// Whether the first cells of `rows` count up from 1, as in R, or from 0, as in pandas.
bool is_numbered(std::span<const TableRow> rows);
/// Gives the first column an empty heading, as R's write.csv does.
void add_corner_cell(Table& table);

/// MATLAB prints `1.0e+03 *` above numbers that it has scaled. Moves that exponent into them.
void apply_common_factor(std::vector<TableRow>& rows);
/// Removes the [,1] and [1,] that R prints around a matrix.
void drop_r_indices(std::vector<TableRow>& rows);

/// Whether `cell` is #N/A or the like, or what read_workbook gives for a cell with no usable value.
bool is_spreadsheet_error(std::string_view cell);
/// Whether `label` is Total, Sum, Mean or the like, in one of several languages.
bool is_summary_label(const std::string& label);
/// Whether the last row has a number, and each of its numbers from `first_column` on is the sum of
/// those above it.
bool last_row_is_sum(std::span<const TableRow> rows, std::size_t first_column);

}  // namespace nashnet
