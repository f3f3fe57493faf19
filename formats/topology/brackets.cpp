#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/topology/tables.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kNone = std::string_view::npos;

/// Where the literal opens: at the first [, if only comments and `A =` or `np.array(` precede it.
std::size_t find_opening(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  if (lines.empty()) return kNone;
  const auto start = static_cast<std::size_t>(lines[0].data() - text.data());
  const std::size_t open = text.find('[', start);
  if (open == kNone) return kNone;
  std::string_view before = trim(text.substr(start, open - start));
  const auto in_name = [](char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '.'; };
  const std::string_view variable = trim(before.substr(0, before.find('=')));
  if (before.find('=') != kNone && std::all_of(variable.begin(), variable.end(), in_name)) {
    before = trim(before.substr(before.find('=') + 1));
  }
  return is_one_of(before, {"", "array(", "np.array(", "numpy.array(", "np.matrix(", "sparse("})
             ? open
             : kNone;
}

class BracketScanner {
 public:
  BracketScanner(std::string_view text, std::size_t open, GraphBuilder& builder)
      : rest_(text.substr(open)), line_(line_of(text, open)), builder_(builder) {}

  Table scan() && {
    do {
      builder_.at_line(line_);
      if (rest_.empty()) builder_.fail("a bracket is never closed; is the file cut short?");
      step();
    } while (depth_ > 0);
    // Anything more could change the matrix, as the ' that transposes it does.
    for (; !rest_.empty(); builder_.at_line(++line_)) {
      std::string_view line = take_line(rest_);
      line.remove_prefix(std::min(line.find_first_not_of("); \t"), line.size()));
      if (!line.empty() && !comment_in(line)) {
        builder_.fail("expected nothing after the closing bracket, but found " + excerpt(line));
      }
    }
    return std::move(table_);
  }

 private:
  void step() {
    const char letter = rest_.front();
    if (letter == '%' || letter == '#') return skip(rest_.find('\n'));
    if (rest_.starts_with("...")) {
      take_line(rest_);
      ++line_;
      return;
    }
    if (std::string_view("[]();, \t\n").find(letter) == kNone) return cell();
    if (letter == '[' || letter == '(') builder_.check_nesting(++depth_);
    // Rows in brackets of their own may run over several lines.
    if (letter == ']' || letter == ')' || letter == ';' || (letter == '\n' && depth_ == 1)) {
      if (!row_.cells.empty()) table_.rows.push_back(std::exchange(row_, {}));
    }
    if (letter == ']' || letter == ')') --depth_;
    if (letter == '\n') ++line_;
    skip(1);
  }

  void cell() {
    const bool is_quoted = rest_.front() == '"' || rest_.front() == '\'';
    const std::size_t end =
        is_quoted ? rest_.find(rest_.front(), 1) : rest_.find_first_of("[]();, \t\n%#");
    row_.line = line_;
    row_.cells.emplace_back(is_quoted ? rest_.substr(1, end - 1) : rest_.substr(0, end));
    skip(is_quoted && end != kNone ? end + 1 : end);
    if (++cells_ > kMaxTableCells) {
      builder_.fail(fmt::format("more than the limit of {} cells", kMaxTableCells));
    }
  }

  void skip(std::size_t length) { rest_.remove_prefix(std::min(length, rest_.size())); }

  std::string_view rest_;
  std::size_t line_;
  GraphBuilder& builder_;
  std::size_t depth_ = 0;
  std::size_t cells_ = 0;
  TableRow row_;
  Table table_{.file = builder_.file(), .shows_decimal_point = true};
};

}  // namespace

std::optional<Table> read_bracketed_rows(std::string_view text, GraphBuilder& builder) {
  const std::size_t open = find_opening(text);
  if (open == kNone) return std::nullopt;
  return BracketScanner(text, open, builder).scan();
}

}  // namespace nashnet
