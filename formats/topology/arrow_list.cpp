#include <algorithm>
#include <array>
#include <unordered_set>

#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"
#include "formats/topology/columns.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

struct ArrowSymbol {
  std::string_view text;
  Direction direction;
};

/// A sign comes before any shorter one that it starts with.
constexpr std::array<ArrowSymbol, 12> kArrowSymbols{{{"<-->", Direction::kBoth},
                                                     {"<->", Direction::kBoth},
                                                     {"<=>", Direction::kBoth},
                                                     {"\u2194", Direction::kBoth},
                                                     {" -- ", Direction::kBoth},
                                                     {"-->", Direction::kForward},
                                                     {"->", Direction::kForward},
                                                     {"=>", Direction::kForward},
                                                     {"\u2192", Direction::kForward},
                                                     {"<--", Direction::kBackward},
                                                     {"<-", Direction::kBackward},
                                                     {"\u2190", Direction::kBackward}}};

/// One line: names with a sign between each two. The last name may be followed by a weight.
struct Path {
  std::vector<std::string_view> parts;
  std::vector<Direction> directions;
};

Path split_at_signs(std::string_view line) {
  Path path;
  bool in_quotes = false;
  std::size_t start = 0;
  std::size_t at = 0;
  for (; at < line.size() && path.parts.size() <= kMaxArrows; ++at) {
    if (line[at] == '"') in_quotes = !in_quotes;
    if (in_quotes) continue;
    const std::string_view rest = line.substr(at);
    if (rest.starts_with(" # ") || rest.starts_with("\t#") || rest.starts_with(" //")) break;
    const auto* sign =
        std::find_if(kArrowSymbols.begin(), kArrowSymbols.end(),
                     [&](const ArrowSymbol& known) { return rest.starts_with(known.text); });
    if (sign == kArrowSymbols.end()) continue;
    path.parts.push_back(trim(line.substr(start, at - start)));
    path.directions.push_back(sign->direction);
    start = at + sign->text.size();
    at = start - 1;
  }
  std::string_view last = trim(line.substr(start, at - start));
  if (last.ends_with(';') || last.ends_with(',')) last = trim(last.substr(0, last.size() - 1));
  path.parts.push_back(last);
  return path;
}

bool is_quoted(std::string_view text) {
  return text.size() > 1 && text.front() == '"' && text.find('"', 1) == text.size() - 1;
}

std::string_view unquoted(std::string_view text) {
  return is_quoted(text) ? text.substr(1, text.size() - 2) : text;
}

/// `text` without its last word, and that word; the word is empty if there is only one.
std::pair<std::string_view, std::string_view> split_last_word(std::string_view text) {
  const std::size_t gap = text.find_last_of(" \t");
  if (gap == std::string_view::npos || is_quoted(text)) return {text, ""};
  return {trim(text.substr(0, gap)), text.substr(gap + 1)};
}

class ArrowListReader {
 public:
  ArrowListReader(std::string_view text, GraphBuilder& builder) : text_(text), builder_(builder) {}

  void read() {
    each_path([&](const Path& path) { note_names(path); });
    bool started = false;
    each_path([&](const Path& path) {
      if (!started && (path.directions.empty() || is_header(path))) {
        return builder_.counted_notice("lines above the edges were skipped as titles");
      }
      started = true;
      add(path);
    });
  }

 private:
  template <typename Visit>
  void each_path(const Visit& visit) {
    std::string_view rest = text_;
    for (std::size_t number = 1; !rest.empty(); ++number) {
      const std::string_view line = trim(take_line(rest));
      builder_.at_line(number);
      if (!line.empty() && !comment_in(line)) visit(split_at_signs(line));
    }
  }

  void note_names(const Path& path) {
    for (std::size_t k = 0; k < path.directions.size(); ++k) {
      const std::string_view name = unquoted(path.parts[k]);
      if (known_names_.size() <= kMaxNodes) known_names_.insert(name);
      names_end_in_numbers_ = names_end_in_numbers_ || is_numeral(split_last_word(name).second);
    }
  }

  [[nodiscard]] bool is_header(const Path& path) const {
    const std::vector<std::string> words = split_words(path.parts.back());
    return path.parts.size() == 2 && !words.empty() && !known_names_.contains(words[0]) &&
           columns_named({std::string(path.parts[0]), words[0]}).has_both_ends();
  }

  /// Whether the 2 of `Plant 2` is a weight is decided by the names that stand before a sign.
  [[nodiscard]] std::pair<std::string_view, std::string_view> name_and_weight(
      std::string_view last) const {
    auto [name, word] = split_last_word(last);
    if (word.empty() || known_names_.contains(last)) return {last, ""};
    if (name.ends_with(',') && known_names_.contains(word)) return {last, ""};
    if (name.ends_with(':') || name.ends_with(',')) name = trim(name.substr(0, name.size() - 1));
    const bool is_known = is_quoted(name) || known_names_.contains(name);
    if (is_known || (is_numeral(word) && !names_end_in_numbers_)) return {name, word};
    return {last, ""};
  }

  NodeId node(std::string_view name) {
    if (!is_quoted(name) && name.find_first_of(",;:[]{}\"") != std::string_view::npos) {
      builder_.fail("expected one name, but found " + excerpt(name) +
                    "; write one `a -> b 0.5` a line, and quote a name with punctuation");
    }
    return builder_.node(std::string(unquoted(name)));
  }

  void add(Path path) {
    if (path.directions.empty()) builder_.fail("expected an edge such as `a -> b`");
    if (path.parts.size() > kMaxArrows) builder_.fail("the line is past the limit on arrows");
    const auto [last_name, weight_text] = name_and_weight(path.parts.back());
    path.parts.back() = last_name;
    NodeId from = node(path.parts[0]);
    for (std::size_t k = 0; k < path.directions.size(); ++k) {
      const NodeId to = node(path.parts[k + 1]);
      builder_.edge(from, to, builder_.weight(weight_text), path.directions[k]);
      from = to;
    }
  }

  std::string_view text_;
  GraphBuilder& builder_;
  std::unordered_set<std::string_view> known_names_;
  bool names_end_in_numbers_ = false;
};

}  // namespace

bool looks_like_arrow_list(std::string_view text) {
  // A sign inside one cell of a table, or in NetworkX's attributes, is only text.
  const auto has_sign = [](std::string_view line) {
    const Path path = split_at_signs(trim(line));
    return !path.directions.empty() &&
           (is_quoted(path.parts[0]) ||
            path.parts[0].find_first_of(",;\t{") == std::string_view::npos);
  };
  const std::vector<std::string_view> lines = sample_lines(text);
  const auto first = std::find_if(lines.begin(), lines.end(), has_sign);
  return 2 * std::count_if(first, lines.end(), has_sign) > lines.end() - first;
}

void read_arrow_list(std::string_view text, GraphBuilder& builder) {
  ArrowListReader(text, builder).read();
}

}  // namespace nashnet
