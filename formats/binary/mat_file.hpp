#pragma once

#include "formats/binary/array.hpp"

namespace nashnet {

/// Whether `bytes` begin as a MAT-file of version 5, 7 or 7.3 does. Version 4 has no signature.
bool has_mat_signature(std::string_view bytes);

/// The names that read_mat takes. Throws InputError.
std::vector<std::string> mat_variables(std::string_view bytes, const std::string& file);
/// A numeric, logical or sparse variable; `a.b` is a field of a struct. `bytes` are the content of
/// `file`, which libmatio opens again. Throws InputError.
NumericArray read_mat(std::string_view bytes, const std::string& file, const std::string& variable);

}  // namespace nashnet
