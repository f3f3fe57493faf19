#include "formats/scenario/inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/scenario/settings.hpp"

namespace nashnet {
namespace {

bool is_there(const std::filesystem::path& path) {
  std::error_code unreadable;
  return exists(path, unreadable);
}

}  // namespace

std::filesystem::path Inputs::locate(const Field& field) const {
  if (!field.is_scalar() || field.text().empty()) field.fail_expecting("the name of a file");
  std::string name = field.text();
  if (field.node().origin->name == kTopologyOption) return name;
  if (is_there(folder / name)) return folder / name;
  std::ranges::replace(name, '\\', '/');  // As written on Windows.
  if (is_there(folder / name)) return folder / name;
  field.fail(fmt::format("there is no file {}; paths are relative to the file that names them",
                         (folder / field.text()).string()));
}

DataOptions read_data_options(const Field& keys) {
  DataOptions options;
  if (keys["sheet"]) options.sheet = keys["sheet"].text();
  if (keys["variable"]) options.variable = keys["variable"].text();
  if (keys["header"]) options.header = keys["header"].flag();
  if (keys["decimal"]) {
    options.decimal =
        keys["decimal"].choice({"point", "comma"}) == 0 ? DecimalMark::kPoint : DecimalMark::kComma;
  }
  return options;
}

}  // namespace nashnet
