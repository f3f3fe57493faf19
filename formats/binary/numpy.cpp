#include "formats/binary/numpy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kVersionOffset = 6;
constexpr std::size_t kLengthOffset = 8;

[[noreturn]] void fail_damaged_array(const std::string& file) {
  fail_in(file, "the NumPy array is damaged or cut short; save it again");
}

double from_half_precision(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 0x1FU);
  const auto fraction = static_cast<double>(bits & 0x3FFU);
  double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 0x1F) size = fraction == 0 ? HUGE_VAL : std::nan("");
  return (bits & 0x8000U) != 0 ? -size : size;
}

/// A type string such as <f8.
struct ElementType {
  bool is_big_endian = false;
  char kind = 'f';
  std::size_t size = 0;

  ElementType(std::string_view descr, const std::string& file) {
    if (descr.size() != 3 || !is_one_of(descr.substr(1), {"b1", "i1", "i2", "i4", "i8", "u1", "u2",
                                                          "u4", "u8", "f2", "f4", "f8"})) {
      fail_in(file, fmt::format("the array holds {}, not real numbers; save array.astype(float), "
                                "or use CSV for names",
                                excerpt(descr)));
    }
    is_big_endian = descr[0] == '>';
    kind = descr[1];
    size = static_cast<std::size_t>(descr[2] - '0');
  }

  [[nodiscard]] double decode(std::string_view bytes) const {
    const std::uint64_t bits = unsigned_from(bytes, is_big_endian);
    if (kind == 'i') {
      const std::size_t unused = 64 - 8 * size;
      return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
    }
    if (kind != 'f') return static_cast<double>(bits);
    if (size == 2) return from_half_precision(bits);
    if (size == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    return std::bit_cast<double>(bits);
  }
};

/// The value of `key` in the header, which is a Python dict, up to one of `ends`.
std::string_view header_value(std::string_view header, std::string_view key, std::string_view ends,
                              const std::string& file) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) fail_damaged_array(file);
  std::string_view value = trim(header.substr(colon + 1));
  if (value.find_first_of("'\"(") == 0) value.remove_prefix(1);
  return trim(value.substr(0, value.find_first_of(ends)));
}

std::vector<std::size_t> parse_shape(std::string_view tuple, const std::string& file) {
  std::vector<std::size_t> shape;
  while (!tuple.empty()) {
    const std::size_t end = std::min(tuple.find(','), tuple.size());
    std::string_view digits = trim(tuple.substr(0, end));
    if (digits.ends_with('L')) digits.remove_suffix(1);  // Python 2
    const std::optional<std::size_t> length = parse_count(digits);
    if (!length) fail_damaged_array(file);
    shape.push_back(*length);
    tuple = trim(tuple.substr(std::min(end + 1, tuple.size())));
  }
  return shape;
}

/// Compressed rows, compressed columns or coordinates, whichever the archive's `format` says.
NumericArray read_scipy_sparse(ZipArchive& archive) {
  const std::string& file = archive.file();
  const auto values = [&](const char* name) { return read_npy(archive.read(name), file).dense(); };
  const auto indices = [&](const char* name) {
    std::vector<std::size_t> result;
    for (const double index : values(name)) {
      if (!(index >= 0 && index <= UINT32_MAX)) fail_damaged_array(file);
      result.push_back(static_cast<std::size_t>(index));
    }
    return result;
  };
  std::string format = archive.read("format.npy");
  std::erase(format, '\0');
  NumericArray array(indices("shape.npy"), true, file);
  const std::vector<double> data = values("data.npy");
  if (format.ends_with("coo") && archive.contains("row.npy")) {
    const std::vector<std::size_t> rows = indices("row.npy");
    const std::vector<std::size_t> columns = indices("col.npy");
    if (rows.size() != data.size() || columns.size() != data.size()) fail_damaged_array(file);
    for (std::size_t k = 0; k < data.size(); ++k) array.add(rows[k], columns[k], data[k]);
    return array;
  }
  const bool by_rows = format.ends_with("csr");
  if (!by_rows && !format.ends_with("csc")) {
    fail_in(file, "this kind of sparse matrix is not read; save matrix.tocsr()");
  }
  const std::vector<std::size_t> starts = indices("indptr.npy");
  const std::vector<std::size_t> inner = indices("indices.npy");
  if (!std::ranges::is_sorted(starts) || starts.back() > std::min(inner.size(), data.size())) {
    fail_damaged_array(file);
  }
  for (std::size_t outer = 0; outer + 1 < starts.size(); ++outer) {
    for (std::size_t k = starts[outer]; k < starts[outer + 1]; ++k) {
      array.add(by_rows ? outer : inner[k], by_rows ? inner[k] : outer, data[k]);
    }
  }
  return array;
}

}  // namespace

NumericArray read_npy(std::string_view bytes, const std::string& file) {
  const auto take = [&](std::size_t length) {
    if (bytes.size() < length) fail_damaged_array(file);
    const std::string_view front = bytes.substr(0, length);
    bytes.remove_prefix(length);
    return front;
  };
  const char version = take(kLengthOffset)[kVersionOffset];
  const std::string_view header = take(unsigned_from(take(version == 1 ? 2 : 4), false));
  const ElementType type(header_value(header, "descr", "'\"]", file), file);
  const bool by_columns = header_value(header, "fortran_order", ",}", file) == "True";
  NumericArray array(parse_shape(header_value(header, "shape", ")", file), file), false, file);
  for (std::size_t k = 0; k < array.rows * array.columns; ++k) {
    const double value = type.decode(take(type.size));
    if (by_columns) {
      array.add(k % array.rows, k / array.rows, value);
    } else {
      array.add(k / array.columns, k % array.columns, value);
    }
  }
  if (!bytes.empty()) fail_in(file, "more data follows the array; keep one array to a file");
  return array;
}

NumericArray read_npz(ZipArchive& archive, const std::string& variable) {
  if (archive.contains("format.npy") && archive.contains("shape.npy")) {
    return read_scipy_sparse(archive);
  }
  std::vector<std::string> names;
  for (const std::string& name : archive.names()) {
    if (name.ends_with(".npy")) names.push_back(name.substr(0, name.rfind('.')));
  }
  const std::string& name = names[choose_part(names, variable, "variable", archive.file())];
  return read_npy(archive.read(name + ".npy"), archive.file());
}

}  // namespace nashnet
