#include <fmt/core.h>

#include "formats/topology/readers.hpp"
#include "formats/topology/word_lines.hpp"

namespace nashnet {
namespace {

struct Banner {
  bool is_array = false;
  bool is_pattern = false;
  double mirror = 0;  ///< Entry (j, i) is entry (i, j) times this; 0 if both are listed.
};

Banner read_banner(std::string_view text, const GraphBuilder& builder) {
  text = trim(text);
  const std::vector<std::string> words =
      split_words(lower_case(comment_in(take_line(text)).value_or("")));
  if (words.size() < 5 || words[0] != "matrixmarket" || words[1] != "matrix" ||
      !is_one_of(words[2], {"coordinate", "array"}) ||
      !is_one_of(words[3],
                 {"real", "double", "integer", "unsigned-integer", "pattern", "complex"}) ||
      !is_one_of(words[4], {"general", "symmetric", "skew-symmetric", "hermitian"})) {
    builder.fail(
        "expected a first line like `%%MatrixMarket matrix coordinate real general`; if this is "
        "another kind of file, set `format`");
  }
  if (words[3] == "complex") builder.fail("complex entries cannot be weights; save a real matrix");
  return {words[2] == "array", words[3] == "pattern",
          words[4] == "general"          ? 0.0
          : words[4] == "skew-symmetric" ? -1.0
                                         : 1.0};
}

class MatrixMarketReader {
 public:
  MatrixMarketReader(std::string_view text, GraphBuilder& builder)
      : banner_(read_banner(text, builder)), lines_(text, builder), builder_(builder) {}

  void read() {
    const std::vector<std::string> sizes = numbers(banner_.is_array ? 2 : 3);
    const std::size_t size = count(sizes[0]);
    if (size != count(sizes[1])) {
      builder_.fail(fmt::format("the matrix is {} by {}, not square", size, count(sizes[1])));
    }
    builder_.declare_numbered(size);
    if (banner_.is_array) {
      read_array(size);
    } else {
      read_coordinates(count(sizes[2]));
    }
    if (!lines_.next().empty()) builder_.fail("more entries than the line of sizes announces");
  }

 private:
  [[nodiscard]] std::size_t count(const std::string& word) const {
    const std::optional<std::size_t> value = parse_count(word);
    if (!value) builder_.fail("expected a size, but found " + excerpt(word));
    return *value;
  }

  std::vector<std::string> numbers(std::size_t wanted) {
    std::vector<std::string> words = lines_.next();
    if (words.empty()) builder_.fail("the file ends before its last entry; is it cut short?");
    if (words.size() != wanted) {
      builder_.fail(fmt::format("expected {} numbers on this line, not {}", wanted, words.size()));
    }
    return words;
  }

  void add(NodeId row, NodeId column, double value) {
    builder_.entry(row, column, value);
    if (banner_.mirror != 0 && row != column) builder_.entry(column, row, banner_.mirror * value);
  }

  void read_coordinates(std::size_t entries) {
    for (; entries > 0; --entries) {
      const std::vector<std::string> words = numbers(banner_.is_pattern ? 2 : 3);
      const NodeId row = builder_.numbered(words[0]);
      const NodeId column = builder_.numbered(words[1]);
      add(row, column, banner_.is_pattern ? 1 : builder_.weight(words[2]));
    }
  }

  /// Column by column; of a mirrored matrix, only the lower triangle.
  void read_array(std::size_t size) {
    for (NodeId column = 0; column < size; ++column) {
      const NodeId top = banner_.mirror == 0 ? 0 : column + (banner_.mirror < 0 ? 1 : 0);
      for (NodeId row = top; row < size; ++row) {
        if (const double value = builder_.weight(numbers(1)[0]); value != 0)
          add(row, column, value);
      }
    }
  }

  Banner banner_;
  WordLines lines_;
  GraphBuilder& builder_;
};

}  // namespace

bool looks_like_matrix_market(std::string_view text) {
  text = trim(text);
  return lower_case(comment_in(take_line(text)).value_or("")).starts_with("matrixmarket");
}

void read_matrix_market(std::string_view text, GraphBuilder& builder) {
  MatrixMarketReader(text, builder).read();
}

}  // namespace nashnet
