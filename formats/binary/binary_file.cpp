#include "formats/binary/binary_file.hpp"

#include <algorithm>

#include "formats/binary/mat_file.hpp"
#include "formats/binary/numpy.hpp"
#include "formats/binary/workbook.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

/// Version 4 starts with a small 32-bit number. Text saved with -ascii is often called .mat too.
bool is_mat_version_4(std::string_view bytes, const std::filesystem::path& file) {
  using namespace std::string_view_literals;
  return lower_case(file.extension().string()) == ".mat" &&
         bytes.substr(0, 4).find("\0\0"sv) != std::string_view::npos;
}

std::optional<BinaryData> read_by_content(std::string_view bytes, const std::filesystem::path& file,
                                          const DataOptions& options) {
  if (bytes.starts_with("\x93NUMPY")) return BinaryData{"npy", read_npy(bytes, file)};
  if (has_mat_signature(bytes) || is_mat_version_4(bytes, file)) {
    return BinaryData{"mat", read_mat(bytes, file, options.variable)};
  }
  if (!is_zip(bytes)) return std::nullopt;
  ZipArchive archive(bytes, file);
  if (is_workbook(archive)) return BinaryData{"xlsx", read_workbook(archive, options)};
  const auto is_array = [](const std::string& name) { return name.ends_with(".npy"); };
  if (std::ranges::none_of(archive.names(), is_array)) return std::nullopt;
  return BinaryData{"npz", read_npz(archive, options.variable)};
}

}  // namespace

std::optional<BinaryData> read_binary(std::string_view bytes, const std::filesystem::path& file,
                                      const DataOptions& options) {
  std::optional<BinaryData> data = read_by_content(bytes, file, options);
  const std::string_view format = data ? data->format : "";
  if (!options.sheet.empty() && format != "xlsx") {
    fail_in(file, "only an .xlsx workbook has sheets; leave out `sheet`");
  }
  if (!options.variable.empty() && !is_one_of(format, {"mat", "npz"})) {
    fail_in(file, "only .mat and .npz files have variables; leave out `variable`");
  }
  return data;
}

}  // namespace nashnet
