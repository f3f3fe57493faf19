#include "formats/topology/readers.hpp"
#include "formats/topology/word_lines.hpp"

namespace nashnet {

// NetworkX's write_adjlist begins with the command line, the time and the graph's name.
bool looks_like_adjacency_list(std::string_view text) {
  return take_line(text).starts_with('#') && take_line(text).starts_with("# GMT ");
}

void read_adjacency_list(std::string_view text, GraphBuilder& builder) {
  builder.convention("each line names a sender and then its listeners");
  WordLines lines(text, builder);
  for (auto words = lines.next(); !words.empty(); words = lines.next()) {
    const NodeId sender = builder.node(words[0]);
    for (std::size_t k = 1; k < words.size(); ++k) {
      if (words[k].starts_with('{')) {
        builder.fail("a multiline adjacency list is not read; save the graph with write_edgelist");
      }
      builder.edge(sender, builder.node(words[k]), 1);
    }
  }
}

}  // namespace nashnet
