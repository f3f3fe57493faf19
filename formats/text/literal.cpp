#include "formats/text/literal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

/// What follows `name =`, or all of `text` if it does not start so.
std::string_view without_assignment(std::string_view text) {
  const auto in_name = [](char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '.'; };
  const std::size_t equals = text.find('=');
  const bool is_assignment =
      equals != kNotFound && std::ranges::all_of(trim(text.substr(0, equals)), in_name);
  return trim(is_assignment ? text.substr(equals + 1) : text);
}

/// Where the literal opens: at the first [, if only comments and `A =` or `np.array(` precede it.
std::size_t find_opening(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  if (lines.empty()) return kNotFound;
  const auto start = static_cast<std::size_t>(lines[0].data() - text.data());
  const std::size_t open = text.find('[', start);
  // R prints [,1] above a matrix.
  if (open == kNotFound || text.substr(open).starts_with("[,1]")) return kNotFound;
  const std::string_view before = without_assignment(text.substr(start, open - start));
  return is_one_of(before,
                   {"", "array(", "np.array(", "numpy.array(", "np.matrix(", "sparse(", "matrix(",
                    "tensor(", "EdgeView(", "OutEdgeView(", "EdgeDataView(", "OutEdgeDataView("})
             ? open
             : kNotFound;
}

/// Where bare tuples begin, as in `(1, 2), (2, 1)` or a Python set of them. Two tuples on each line
/// with no comma between them are the names of two nodes of a grid instead.
std::size_t find_tuples(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  if (lines.empty()) return kNotFound;
  std::string_view line = without_assignment(lines[0]);
  const std::size_t open = static_cast<std::size_t>(line.data() - text.data());
  if (line.starts_with('{')) line = trim(line.substr(1));
  if (!line.starts_with('(') || line.find(',') > line.rfind(')')) return kNotFound;
  std::size_t depth = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '(') ++depth;
    if (line[at] != ')' || --depth > 0) continue;
    const std::string_view rest = trim(line.substr(at + 1));
    const bool is_list = rest.empty() || rest == ";" || rest == "}" || rest.starts_with(',') ||
                         (text[open] == '{' && rest.starts_with(':')) || comment_in(rest) ||
                         (lines.size() == 1 && rest.starts_with('('));
    return is_list ? open : kNotFound;
  }
  return open;
}

class BracketScanner {
 public:
  BracketScanner(std::string_view text, std::size_t open, const std::string& file)
      : rest_(text.substr(open)),
        line_(line_of(text, open)),
        table_{.file = file, .shows_decimal_point = true} {}

  /// Reads up to the bracket that closes the first.
  Table scan_literal() && {
    scan_group();
    return std::move(table_);
  }

  Table scan_tuples() && {
    if (rest_.starts_with('{')) {
      rest_ = rest_.substr(1, rest_.rfind('}') - 1);
    }
    while (!rest_.empty()) {
      if (rest_.front() == ':' && !table_.rows.empty()) {
        scan_dict_value();
        continue;
      }
      if (std::string_view("(,; \t\n#").find(rest_.front()) == kNotFound) {
        fail("expected a tuple such as (1, 2), but found " + excerpt(take_line(rest_)));
      }
      scan_group();
    }
    return std::move(table_);
  }

  Table scan_whole_text() && {
    scan_group();
    // Anything more could change the matrix, as the ' that transposes it does.
    for (; !rest_.empty(); ++line_) {
      std::string_view line = take_line(rest_);
      line.remove_prefix(std::min(line.find_first_not_of("); \t"), line.size()));
      if (line.starts_with(',')) line = trim(line.substr(1));
      const bool is_numpy_type = line.starts_with("dtype=") && line.find(')') == line.size() - 1;
      if (!line.empty() && !is_numpy_type && !comment_in(line)) {
        fail("expected nothing after the closing bracket, but found " + excerpt(line));
      }
    }
    return std::move(table_);
  }

 private:
  [[noreturn]] void fail(std::string_view problem) const { fail_at(table_.file, line_, problem); }

  void scan_group() {
    do {
      if (rest_.empty()) fail("a bracket is never closed; is the file cut short?");
      step();
    } while (depth_ > 0);
  }

  /// The 0.5 of {(1, 2): 0.5} is one more cell of the tuple before it.
  void scan_dict_value() {
    skip(rest_.find_first_not_of(" \t", 1));
    if (rest_.empty()) fail("a colon has no value after it; is the file cut short?");
    cell();
    table_.rows.back().cells.push_back(std::move(std::exchange(row_, {}).cells.back()));
  }

  void step() {
    const char letter = rest_.front();
    if (letter == '%' || letter == '#') return skip(rest_.find('\n'));
    if (rest_.starts_with("...")) {
      take_line(rest_);
      ++line_;
      return;
    }
    if (std::string_view("[]();, \t\n").find(letter) == kNotFound) return cell();
    if ((letter == '[' || letter == '(') && ++depth_ > kMaxNesting) {
      fail(fmt::format("nested deeper than the limit of {}", kMaxNesting));
    }
    if (letter == '(' && depth_ > 2) {
      fail("a node cannot be a tuple here; save the graph as GraphML, or number its nodes");
    }
    // Rows in brackets of their own may run over several lines.
    if (letter == ']' || letter == ')' || letter == ';' || (letter == '\n' && depth_ == 1)) {
      if (!row_.cells.empty()) table_.rows.push_back(std::exchange(row_, {}));
    }
    if (letter == ']' || letter == ')') --depth_;
    if (letter == '\n') ++line_;
    skip(1);
  }

  /// A dict of attributes and NumPy's np.float64(0.5) are one cell each.
  [[nodiscard]] std::size_t bare_cell_length() const {
    if (rest_.starts_with("np.") || rest_.starts_with("numpy.")) {
      const std::size_t open = rest_.find_first_of("[]();, \t\n");
      if (open != kNotFound && rest_[open] == '(')
        return std::min(rest_.find(')'), rest_.size() - 1) + 1;
    }
    if (!rest_.starts_with('{')) return rest_.find_first_of("[]();, \t\n%#");
    std::size_t depth = 0;
    for (std::size_t at = 0; at < rest_.size(); ++at) {
      if (rest_[at] == '{') ++depth;
      if (rest_[at] == '}' && --depth == 0) return at + 1;
    }
    return kNotFound;
  }

  void cell() {
    const bool is_quoted = rest_.front() == '"' || rest_.front() == '\'';
    const std::size_t end = is_quoted ? rest_.find(rest_.front(), 1) : bare_cell_length();
    row_.line = line_;
    row_.cells.emplace_back(is_quoted ? rest_.substr(1, end - 1) : rest_.substr(0, end));
    line_ += line_of(rest_, end) - 1;
    skip(is_quoted && end != kNotFound ? end + 1 : end);
    if (++cells_ > kMaxTableCells) {
      fail(fmt::format("more than the limit of {} cells", kMaxTableCells));
    }
  }

  void skip(std::size_t length) { rest_.remove_prefix(std::min(length, rest_.size())); }

  std::string_view rest_;
  std::size_t line_;
  std::size_t depth_ = 0;
  std::size_t cells_ = 0;
  TableRow row_;
  Table table_;
};

/// LaTeX's bmatrix or pmatrix in MATLAB's notation, with each row on the line where it was.
std::optional<std::string> from_latex(std::string_view text, const std::string& file) {
  const std::size_t begin = text.find("\\begin{");
  const std::size_t close = text.find('}', begin);
  if (close == kNotFound || !text.substr(0, close).ends_with("matrix")) return std::nullopt;
  if (comment_in(text.substr(text.rfind('\n', begin) + 1))) return std::nullopt;
  const std::size_t end = text.find("\\end{", close);
  if (end == kNotFound)
    fail_at(file, line_of(text, begin), "the matrix has no \\end; is the file cut short?");
  std::string_view rest = text.substr(std::min(text.find('}', end), text.size() - 1) + 1);
  // A sign, a factor, a transposition or a second matrix would change the weights.
  const std::string_view before = trim(text.substr(0, begin));
  if (!(before.empty() || before.ends_with('=') || before.ends_with('$') ||
        before.ends_with("\\[")) ||
      rest.find_first_not_of("$\\].,; \t\n") != kNotFound) {
    fail_at(file, line_of(text, begin),
            "keep only `L = \\begin{bmatrix} ... \\end{bmatrix}`, with no factor or power");
  }
  std::string literal = std::string(line_of(text, close) - 1, '\n') + '[';
  for (rest = text.substr(close + 1, end - close - 1); !rest.empty(); rest.remove_prefix(1)) {
    const bool ends_row = rest.starts_with("\\\\");
    if (ends_row) rest.remove_prefix(1);
    literal += ends_row ? ';' : rest.front() == '&' ? ' ' : rest.front();
  }
  return literal + ']';
}

}  // namespace

std::optional<Table> read_literal(std::string_view text, const std::string& file) {
  if (const std::optional<std::string> literal = from_latex(text, file)) {
    return read_literal_at(*literal, literal->find('['), file);
  }
  if (const std::size_t open = find_opening(text); open != kNotFound) {
    return BracketScanner(text, open, file).scan_whole_text();
  }
  if (const std::size_t open = find_tuples(text); open != kNotFound) {
    return BracketScanner(text, open, file).scan_tuples();
  }
  return std::nullopt;
}

Table read_literal_at(std::string_view text, std::size_t open, const std::string& file) {
  return BracketScanner(text, open, file).scan_literal();
}

}  // namespace nashnet
