#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"
#include "formats/topology/builder.hpp"

namespace nashnet {

/// Walks the lines that are neither blank nor comments, and keeps the builder pointed at them.
class WordLines {
 public:
  WordLines(std::string_view text, GraphBuilder& builder) : rest_(text), builder_(builder) {}

  /// The words of the next line; none at the end of the text.
  std::vector<std::string> next() {
    while (!rest_.empty()) {
      const std::string_view line = trim(take_line(rest_));
      ++line_;
      if (line.empty() || comment_in(line)) continue;
      builder_.at_line(line_);
      std::vector<std::string> words = split_words(line);
      if (words.size() > kMaxTableCells) builder_.fail("the line is past the limit on cells");
      return words;
    }
    return {};
  }

 private:
  std::string_view rest_;
  std::size_t line_ = 0;
  GraphBuilder& builder_;
};

}  // namespace nashnet
