#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "formats/text/numerals.hpp"
#include "formats/topology/readers.hpp"
#include "formats/topology/word_lines.hpp"

namespace nashnet {
namespace {

class PajekReader {
 public:
  PajekReader(std::string_view text, GraphBuilder& builder)
      : lines_(text, builder), builder_(builder), words_(lines_.next()) {}

  void read() {
    while (!words_.empty()) {
      const std::string section = lower_case(words_[0]);
      if (section == "*vertices") {
        read_vertices();
      } else if (is_one_of(section, {"*network", "*description"})) {
        words_ = lines_.next();
      } else if (is_one_of(section, {"*partition", "*vector", "*permutation", "*cluster"})) {
        skip_vertex_data();
      } else if (!size_) {
        builder_.fail("expected `*Vertices N`, but found " + excerpt(words_[0]));
      } else if (is_one_of(section, {"*arcs", "*edges"})) {
        read_pairs(section == "*arcs" ? Direction::kForward : Direction::kBoth);
      } else if (is_one_of(section, {"*arcslist", "*edgeslist"})) {
        read_lists(section == "*arcslist" ? Direction::kForward : Direction::kBoth);
      } else if (section == "*matrix") {
        read_matrix();
      } else {
        builder_.fail(excerpt(words_[0]) + " is not a section of a Pajek network");
      }
    }
  }

 private:
  /// Moves on a line, and says whether that is still in the same section.
  bool next_in_section() {
    words_ = lines_.next();
    return !words_.empty() && !words_[0].starts_with('*');
  }

  void skip_vertex_data() {
    if (!next_in_section() && (words_.empty() || lower_case(words_[0]) != "*vertices")) return;
    while (next_in_section()) {
    }
  }

  void read_vertices() {
    if (size_) builder_.fail("a second network; keep one to a file");
    size_ = words_.size() > 1 ? parse_count(words_[1]) : std::nullopt;
    if (!size_) builder_.fail("*Vertices must be followed by their number");
    builder_.declare_numbered(*size_);
    std::vector<bool> listed(*size_);
    while (next_in_section()) {
      const NodeId node = builder_.numbered(words_[0]);
      if (listed[node]) builder_.fail("this vertex is listed twice; is `*Arcs` missing above?");
      listed[node] = true;
      if (words_.size() > 1) builder_.label(node, words_[1]);
    }
    if (words_.empty() && *size_ > 1) {
      builder_.fail("the file ends before any *Arcs or *Edges; is it cut short?");
    }
  }

  void read_pairs(Direction direction) {
    while (next_in_section()) {
      if (words_.size() < 2) builder_.fail("expected two vertex numbers; is the line cut short?");
      const NodeId from = builder_.numbered(words_[0]);
      const NodeId to = builder_.numbered(words_[1]);
      // The weight may be left out before drawing options such as `c Blue`, or times in brackets.
      const bool has_weight =
          words_.size() > 2 && !words_[2].starts_with('[') &&
          (words_.size() == 3 || is_numeral(words_[2]) || !is_letter(words_[2][0]));
      builder_.edge(from, to, has_weight ? builder_.weight(words_[2]) : 1, direction);
    }
  }

  void read_lists(Direction direction) {
    while (next_in_section()) {
      const NodeId from = builder_.numbered(words_[0]);
      for (std::size_t k = 1; k < words_.size(); ++k) {
        builder_.edge(from, builder_.numbered(words_[k]), 1, direction);
      }
    }
  }

  void read_matrix() {
    const std::size_t size = *size_;
    std::size_t entries = 0;
    while (next_in_section()) {
      for (const std::string& word : words_) {
        const double value = builder_.weight(word);
        if (value != 0 && entries < size * size)
          builder_.entry(entries / size, entries % size, value);
        ++entries;
      }
    }
    if (entries != size * size) {
      builder_.fail(fmt::format("the matrix has {} entries, not {} by {}", entries, size, size));
    }
  }

  WordLines lines_;
  GraphBuilder& builder_;
  std::vector<std::string> words_;
  std::optional<std::size_t> size_;
};

}  // namespace

bool looks_like_pajek(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  return std::any_of(lines.begin(), lines.end(), [](std::string_view line) {
    const std::string start = lower_case(trim(line));
    return start.starts_with("*vertices") || start.starts_with("*network");
  });
}

void read_pajek(std::string_view text, GraphBuilder& builder) { PajekReader(text, builder).read(); }

}  // namespace nashnet
