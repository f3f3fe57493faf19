#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/logger.hpp"
#include "formats/scenario/field.hpp"
#include "formats/text/data_options.hpp"

namespace nashnet {

/// The files around a scenario while it is read. Whoever reads one adds it to `copies` and points
/// the document at the copy, so that in the end the document and the copies stand alone.
struct Inputs {
  std::filesystem::path folder;
  std::optional<std::string> topology_text;  ///< Of the first topology, if it is in no file.
  std::set<std::string> supplied;            ///< Players whose costs come from elsewhere.
  Logger* log = nullptr;
  std::map<std::string, std::string> copies;
  std::vector<std::string> notices;
  /// The notices that may explain a later error, and are then added to it.
  std::vector<std::string> assumptions;
  /// The topology was cut down, so values may name players who are no longer there.
  bool ignores_unknown_players = false;

  /// The existing file that `field` names. Throws InputError.
  [[nodiscard]] std::filesystem::path locate(const Field& field) const;
};

/// Reads `sheet`, `variable`, `header` and `decimal` among `keys`. Throws InputError.
DataOptions read_data_options(const Field& keys);

}  // namespace nashnet
