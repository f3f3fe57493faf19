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

}  // namespace nashnet
