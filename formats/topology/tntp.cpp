// The road networks of the Transportation Networks for Research collection.

#include <fmt/core.h>

#include "formats/topology/readers.hpp"
#include "formats/topology/word_lines.hpp"

namespace nashnet {

bool looks_like_tntp(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  return !lines.empty() && lower_case(trim(lines[0])).starts_with("<number of ");
}

void read_tntp(std::string_view text, GraphBuilder& builder) {
  builder.convention("a link is an arrow of weight 1, from its init node to its term node");
  std::optional<std::size_t> announced;
  std::size_t links = 0;
  WordLines lines(text, builder);
  for (auto words = lines.next(); !words.empty(); words = lines.next()) {
    if (words.size() > 3 && lower_case(words[0] + words[1] + words[2]) == "<numberoflinks>") {
      announced = parse_count(words[3]);
    }
    if (words[0].starts_with('<') || words[0].starts_with('~') || words[0] == ";") continue;
    if (words.size() > 1 && words[1].ends_with(';')) words[1].pop_back();
    if (!announced || words.size() < 2 || !parse_count(words[0]) || !parse_count(words[1])) {
      builder.fail(
          "expected <NUMBER OF LINKS>, then two node numbers on each line; the network is "
          "the file that ends in _net.tntp");
    }
    const NodeId init = builder.node(words[0]);
    builder.edge(init, builder.node(words[1]), 1);
    ++links;
  }
  if (announced && links != *announced) {
    const std::string mismatch =
        fmt::format("the file announces {} links but has {}", *announced, links);
    if (links < *announced) builder.fail(mismatch + "; is it cut short?");
    builder.notice(mismatch);
  }
}

}  // namespace nashnet
