#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/topology/builder.hpp"

namespace nashnet {

/// What one pass over the text learns that the JSON parser would not tell.
struct Prescan {
  std::string text;  ///< Without comments, and with Python's literals rewritten as JSON.
  std::map<std::string, std::vector<std::size_t>>
      lines;  ///< Of the objects in each list of nodes or edges.
};

/// Throws InputError for a repeated key at the top, or for JSON past the limits.
Prescan prescan(std::string_view text, GraphBuilder& builder);

}  // namespace nashnet
