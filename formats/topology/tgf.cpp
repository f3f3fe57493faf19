// The Trivial Graph Format: `id label` lines, a lone #, then `source target label` lines.

#include <algorithm>
#include <unordered_set>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

/// Removes the first word from a trimmed `line` and returns it.
std::string_view take_word(std::string_view& line) {
  const std::string_view word = line.substr(0, line.find_first_of(" \t"));
  line = trim(line.substr(word.size()));
  return word;
}

}  // namespace

// An edge list may have a lone # too, but its senders repeat or its second column holds them.
bool looks_like_tgf(std::string_view text) {
  if (text.find("\n#") == std::string_view::npos) return false;
  std::unordered_set<std::string_view> ids;
  std::string_view first_label;
  for (std::string_view line; (line = trim(take_line(text))) != "#";) {
    if (text.empty() || line.starts_with('#') || ids.size() > kMaxNodes) return false;
    if (line.empty()) continue;
    if (!ids.insert(take_word(line)).second) return false;
    if (ids.size() == 1) first_label = take_word(line);
  }
  text = trim(text);
  std::string_view edge = trim(take_line(text));
  return ids.size() > 1 && !ids.contains(first_label) && ids.contains(take_word(edge)) &&
         ids.contains(take_word(edge));
}

void read_tgf(std::string_view text, GraphBuilder& builder) {
  bool in_edges = false;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = trim(take_line(text));
    if (line.empty()) continue;
    builder.at_line(number);
    if (line.starts_with('#')) {
      in_edges = in_edges || line == "#";
    } else if (!in_edges) {
      const NodeId node = builder.declare(std::string(take_word(line)));
      builder.label(node, line);
    } else {
      const NodeId source = builder.declared(std::string(take_word(line)));
      const NodeId target = builder.declared(std::string(take_word(line)));
      const bool has_weight = is_numeral(line);
      if (has_weight) builder.counted_notice("a number as an edge's label was taken as its weight");
      builder.edge(source, target, builder.weight(has_weight ? line : ""));
    }
  }
  if (!in_edges) builder.fail("expected a line with only # between the nodes and the edges");
}

}  // namespace nashnet
