#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

/// DL is free-form: spaces, commas and = separate words, and only lists depend on line ends.
class DlScanner {
 public:
  DlScanner(std::string_view text, GraphBuilder& builder) : rest_(text), builder_(builder) {}

  bool at_line_end() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t,="), rest_.size()));
    return rest_.empty() || rest_.front() == '\n';
  }

  bool at_end() {
    for (; at_line_end() && !rest_.empty(); rest_.remove_prefix(1)) ++line_;
    return rest_.empty();
  }

  std::string_view word() {
    if (at_end()) builder_.fail("the file ends too soon; is it cut short?");
    builder_.at_line(line_);
    const bool is_quoted = rest_.front() == '"';
    if (is_quoted) rest_.remove_prefix(1);
    const std::string_view text =
        rest_.substr(0, rest_.find_first_of(is_quoted ? "\"\n" : " \t,=\n"));
    rest_.remove_prefix(text.size());
    if (is_quoted && rest_.starts_with('"')) rest_.remove_prefix(1);
    return text;
  }

  std::string keyword() {
    std::string text = lower_case(trim(word()));
    if (text.ends_with(':')) text.pop_back();
    return text;
  }

  bool accept(std::string_view wanted) {
    DlScanner ahead = *this;
    if (ahead.at_end() || ahead.keyword() != wanted) return false;
    word();
    return true;
  }

  [[nodiscard]] bool has_label_lines(std::size_t count) const {
    DlScanner ahead = *this;
    if (!ahead.at_line_end()) return false;
    for (std::size_t k = 0; k < count; ++k) {
      if (ahead.at_end() || ahead.rest_.starts_with('"')) return false;
      const std::string line = lower_case(ahead.whole_line());
      if (line.find_first_of(":,=") != std::string::npos || line == "labels embedded") return false;
    }
    return true;
  }

  std::string_view whole_line() {
    at_end();
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(line.size());
    return trim(line);
  }

 private:
  std::string_view rest_;
  std::size_t line_ = 1;
  GraphBuilder& builder_;
};

class DlReader {
 public:
  DlReader(std::string_view text, GraphBuilder& builder)
      : scanner_(text, builder), builder_(builder) {}

  void read() {
    if (scanner_.keyword() != "dl") builder_.fail("expected a first line like `DL N=5`");
    read_header();
    if (!size_) builder_.fail("the header must give the number of nodes, as in `N=5`");
    declare_nodes();
    if (is_one_of(format_, {"edgelist1", "el1"})) return read_lists(true);
    if (is_one_of(format_, {"nodelist1", "nl1"})) return read_lists(false);
    if (is_one_of(format_, {"fullmatrix", "fm", "lowerhalf", "lh", "upperhalf", "uh"}))
      return read_matrix();
    builder_.fail(excerpt(format_) + " is not read; export fullmatrix, edgelist1 or nodelist1");
  }

 private:
  void read_header() {
    for (std::string key = scanner_.keyword(); key != "data"; key = scanner_.keyword()) {
      if (is_one_of(key, {"n", "nr", "nc"})) {
        const std::optional<std::size_t> size = parse_count(scanner_.word());
        if (!size || (size_ && size != size_))
          builder_.fail("the network must be square, as in `N=5`");
        size_ = size;
      } else if (key == "nm") {
        if (scanner_.word() != "1")
          builder_.fail("the file has several matrices; keep one to a file");
      } else if (key == "format") {
        format_ = scanner_.keyword();
      } else if (key == "diagonal") {
        has_diagonal_ = !scanner_.accept("absent");
      } else if (is_one_of(key, {"labels", "row", "column", "col"})) {
        read_labels(key);
      } else if (is_one_of(key, {"level", "matrix"}) && scanner_.accept("labels")) {
        scanner_.word();
      } else if (!is_one_of(key, {"present", "yes", ""})) {
        builder_.fail("expected a keyword of DL, such as `DATA:`, but found " + excerpt(key));
      }
    }
  }

  void read_labels(const std::string& key) {
    scanner_.accept("labels");
    const bool of_rows = is_one_of(key, {"labels", "row"});
    const bool of_columns = key != "row";
    if (scanner_.accept("embedded")) {
      embeds_rows_ = embeds_rows_ || of_rows;
      embeds_columns_ = embeds_columns_ || of_columns;
      return;
    }
    if (!size_ || size_ > kMaxNodes)
      builder_.fail(fmt::format("give `N=`, up to the limit of {}, before the labels", kMaxNodes));
    std::vector<std::string> labels;
    // UCINET writes a label a line, with its spaces and without quotes.
    const bool is_one_a_line = scanner_.has_label_lines(*size_);
    while (labels.size() < *size_)
      labels.emplace_back(is_one_a_line ? scanner_.whole_line() : scanner_.word());
    if (!labels_.empty() && labels != labels_)
      builder_.fail("rows and columns must have the same labels, in the same order");
    labels_ = std::move(labels);
  }

  void declare_nodes() {
    if (labels_.empty() && !embeds_rows_ && !embeds_columns_)
      return builder_.declare_numbered(*size_);
    for (const std::string& label : labels_) builder_.declare(label);
  }

  NodeId named_node() {
    const NodeId node = builder_.node(std::string(scanner_.word()));
    if (node >= *size_) builder_.fail(fmt::format("there are more labels than N={}", *size_));
    return node;
  }

  NodeId listed_node() { return embeds_rows_ ? named_node() : builder_.numbered(scanner_.word()); }

  void read_lists(bool has_weights) {
    while (!scanner_.at_end() && !scanner_.accept("!")) {
      const NodeId sender = listed_node();
      while (!scanner_.at_line_end()) {
        const NodeId listener = listed_node();
        builder_.edge(
            sender, listener,
            builder_.weight(has_weights && !scanner_.at_line_end() ? scanner_.word() : ""));
        if (has_weights && !scanner_.at_line_end())
          builder_.fail("expected `sender listener weight`");
      }
    }
    if (!scanner_.at_end()) builder_.fail("a second network; keep one to a file");
  }

  void read_matrix() {
    const bool is_lower = format_.starts_with('l');
    const bool is_upper = format_.starts_with('u');
    std::vector<NodeId> columns;
    if (embeds_rows_ && !embeds_columns_ && labels_.empty()) {
      builder_.fail("only the rows have labels; embed those of the columns too");
    }
    while (columns.size() < *size_)
      columns.push_back(embeds_columns_ ? named_node() : columns.size());
    for (std::size_t row = 0; row < *size_; ++row) {
      const NodeId node = embeds_rows_ ? named_node() : columns[row];
      for (std::size_t k = is_upper ? row : 0; k < (is_lower ? row + 1 : *size_); ++k) {
        if (k == row && !has_diagonal_) continue;
        const double value = builder_.weight(scanner_.word());
        if (value == 0) continue;
        builder_.entry(node, columns[k], value);
        if ((is_lower || is_upper) && k != row) builder_.entry(columns[k], node, value);
      }
    }
    if (!scanner_.at_end())
      builder_.fail(
          fmt::format("{} follows the last entry of the matrix", excerpt(scanner_.word())));
  }

  DlScanner scanner_;
  GraphBuilder& builder_;
  std::optional<std::size_t> size_;
  std::string format_ = "fullmatrix";
  bool has_diagonal_ = true;
  bool embeds_rows_ = false;
  bool embeds_columns_ = false;
  std::vector<std::string> labels_;
};

}  // namespace

bool looks_like_ucinet_dl(std::string_view text) {
  constexpr std::size_t kHeaderBytes = 200;
  std::string start = lower_case(trim(text).substr(0, kHeaderBytes));
  std::erase_if(start, [](char letter) { return letter <= ' ' || letter == ','; });
  return start.starts_with("dln=") || start.starts_with("dlnr=") ||
         start.starts_with("dlformat=") || start.starts_with("dlnm=");
}

void read_ucinet_dl(std::string_view text, GraphBuilder& builder) {
  DlReader(text, builder).read();
}

}  // namespace nashnet
