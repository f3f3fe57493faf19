#pragma once

#include "formats/binary/archive.hpp"
#include "formats/binary/array.hpp"

// Both throw InputError. Pickled objects are refused, never loaded.
namespace nashnet {

/// What numpy.save writes: booleans, integers or floats, in either byte order and memory order.
NumericArray read_npy(std::string_view bytes, const std::string& file);
/// One array of what numpy.savez writes, or the matrix of scipy.sparse.save_npz.
NumericArray read_npz(ZipArchive& archive, const std::string& variable);

}  // namespace nashnet
