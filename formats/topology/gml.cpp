#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

constexpr std::string_view kBlanks = " \t\n\f\v";

std::string as_utf8(std::uint32_t code) {
  if (code < 0x80) return {static_cast<char>(code)};
  const unsigned trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  std::string bytes{static_cast<char>((0xFF80U >> trailing) | (code >> (6 * trailing)))};
  for (unsigned left = trailing; left-- > 0;) {
    bytes += static_cast<char>(0x80U | ((code >> (6 * left)) & 0x3FU));
  }
  return bytes;
}

/// What the entity between & and ; stands for.
std::optional<std::string> expand_entity(std::string_view entity) {
  constexpr std::array<std::pair<std::string_view, char>, 5> kNamed{
      {{"amp", '&'}, {"quot", '"'}, {"apos", '\''}, {"lt", '<'}, {"gt", '>'}}};
  for (const auto& [name, letter] : kNamed) {
    if (entity == name) return std::string{letter};
  }
  if (!entity.starts_with('#')) return std::nullopt;
  const bool is_hex = entity.starts_with("#x");
  entity.remove_prefix(is_hex ? 2 : 1);
  std::uint32_t code = 0;
  const char* end = entity.data() + entity.size();
  const bool is_whole = std::from_chars(entity.data(), end, code, is_hex ? 16 : 10).ptr == end;
  return is_whole && code > 0 && code <= 0x10FFFF ? std::optional(as_utf8(code)) : std::nullopt;
}

std::string unescape(std::string_view text) {
  constexpr std::size_t kLongestEntity = 10;
  std::string plain;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, kLongestEntity).find(';') : text.npos;
    const auto expanded = end == text.npos ? std::nullopt : expand_entity(text.substr(1, end - 1));
    plain += expanded ? *expanded : text.substr(0, 1);
    text.remove_prefix(expanded ? end + 1 : 1);
  }
  return plain;
}

/// The keys of a node or an edge that matter here.
struct Record {
  std::size_t line = 0;
  std::string id, label, name, source, target, weight, value, directed;
  std::optional<bool> head_at_source, head_at_target;
  bool is_group = false;

  std::string* field(std::string_view key) {
    const std::array<std::pair<std::string_view, std::string*>, 8> fields{
        {{"id", &id},
         {"label", &label},
         {"name", &name},
         {"source", &source},
         {"target", &target},
         {"weight", &weight},
         {"value", &value},
         {"directed", &directed}}};
    for (const auto& [known, text] : fields) {
      if (known == key) return text;
    }
    return nullptr;
  }

  /// yEd keeps what its user sees in the edge's `graphics`.
  void note_arrowheads(std::string_view key, std::string_view style) {
    if (key == "sourcearrow") head_at_source = style != "none";
    if (key == "targetarrow") head_at_target = style != "none";
    if (key != "arrow") return;
    head_at_source = is_one_of(style, {"first", "both"});
    head_at_target = is_one_of(style, {"last", "both"});
  }
};

/// Reads the text twice, nodes and then edges, because an edge may come before its nodes.
class GmlReader {
 public:
  GmlReader(std::string_view text, GraphBuilder& builder)
      : text_(text), lines_(text), builder_(builder) {}

  void read() {
    each_key_of_graph([&](const std::string& key) {
      if (key == "node") return add_node(record());
      if (key != "directed") return skip_value(2);
      directed_ = truth(scalar());
    });
    if (!directed_) {
      builder_.notice(
          "the graph does not say `directed 1`, so an edge is both arrows unless it does");
    } else if (!*directed_) {
      builder_.convention("the graph is undirected: an edge is both arrows");
    }
    each_key_of_graph([&](const std::string& key) {
      if (key == "edge") return add_edge(record());
      skip_value(2);
    });
  }

 private:
  /// The next character that is neither blank nor in a comment; 0 at the end.
  char peek() {
    while (true) {
      at_ = std::min(text_.find_first_not_of(kBlanks, at_), text_.size());
      builder_.at_line(lines_.line_at(at_));
      if (at_ == text_.size()) return 0;
      if (text_[at_] != '#') return text_[at_];
      at_ = text_.find('\n', at_);
    }
  }

  std::string_view word() {
    const char first = peek();
    if (first == 0) builder_.fail("the file ends too soon; is it cut short?");
    if (first == '[' || first == ']') {
      builder_.fail(fmt::format("expected a key and its value, but found '{}'", first));
    }
    const bool is_quoted = first == '"';
    const std::size_t start = at_ + (is_quoted ? 1 : 0);
    const std::size_t end = text_.find_first_of(is_quoted ? "\"" : " \t\n[]", start);
    if (is_quoted && end == text_.npos) builder_.fail("a quote is never closed");
    at_ = is_quoted ? end + 1 : std::min(end, text_.size());
    return text_.substr(start, end - start);
  }

  std::string scalar() { return unescape(word()); }

  std::string key() {
    const char first = peek();
    const std::string_view text = word();
    if (!is_letter(first) && first != '_')
      builder_.fail("expected a key, but found " + excerpt(text));
    return lower_case(text);
  }

  /// Reads a [ list ]. `on_key` must read or skip the value of each key.
  template <typename OnKey>
  void each_key(const OnKey& on_key) {
    if (peek() != '[') builder_.fail("expected '['");
    ++at_;
    while (peek() != ']') on_key(key());
    ++at_;
  }

  template <typename OnKey>
  void each_key_of_graph(const OnKey& on_key) {
    bool found = false;
    for (at_ = 0; peek() != 0;) {
      if (key() != "graph") {
        skip_value(1);
        continue;
      }
      if (std::exchange(found, true)) builder_.fail("a second graph; keep one to a file");
      each_key(on_key);
    }
    if (!found) builder_.fail("the file has no `graph [ ... ]`");
  }

  void skip_value(std::size_t depth) {
    builder_.check_nesting(depth);
    if (peek() == '[') return each_key([&](const std::string&) { skip_value(depth + 1); });
    word();
  }

  Record record() {
    Record record{.line = lines_.line_at(at_)};
    each_key([&](const std::string& key) {
      if (key == "graphics" && peek() == '[') return read_graphics(record);
      if (key == "isgroup") {
        record.is_group = truth(scalar());
      } else if (std::string* field = record.field(key); field != nullptr && peek() != '[') {
        if (!field->empty() && is_one_of(key, {"id", "source", "target", "weight"})) {
          builder_.fail(fmt::format("`{}` is given twice", key));
        }
        *field = scalar();
      } else if (is_one_of(key, {"node", "edge"}) && peek() == '[') {
        builder_.fail(fmt::format("this {} is inside another; is a ']' missing above?", key));
      } else {
        skip_value(3);
      }
    });
    builder_.at_line(record.line);
    return record;
  }

  void read_graphics(Record& record) {
    each_key([&](const std::string& key) {
      if (peek() == '[') return skip_value(4);
      record.note_arrowheads(key, word());
    });
  }

  [[nodiscard]] bool truth(const std::string& text) const {
    const std::string value = lower_case(text);
    if (!is_one_of(value, {"0", "1", "false", "true"})) {
      builder_.fail("expected 0 or 1, but found " + excerpt(text));
    }
    return is_one_of(value, {"1", "true"});
  }

  void add_node(const Record& node) {
    if (node.is_group) {
      builder_.counted_notice(
          "groups are not players unless they have edges, but the nodes in them are");
      groups_.emplace(node.id, node.label);
    } else {
      builder_.label(builder_.declare(node.id), node.label.empty() ? node.name : node.label);
    }
  }

  NodeId end_of(const std::string& id) {
    if (const auto group = groups_.extract(id))
      builder_.label(builder_.declare(id), group.mapped());
    return builder_.declared(id);
  }

  void add_edge(const Record& edge) {
    const bool directed = edge.directed.empty() ? directed_.value_or(false) : truth(edge.directed);
    Direction direction = directed ? Direction::kForward : Direction::kBoth;
    if (directed && (edge.head_at_source || edge.head_at_target)) {
      direction = drawn_direction(edge.head_at_source == true, edge.head_at_target == true);
      if (direction != Direction::kForward)
        builder_.counted_notice("edges point as their arrowheads are drawn");
    }
    const bool by_value = edge.weight.empty() && parse_number(edge.value);
    if (by_value) builder_.counted_notice("an edge's `value` was taken as its weight");
    const NodeId source = end_of(edge.source);
    const NodeId target = end_of(edge.target);
    builder_.edge(source, target, builder_.weight(by_value ? edge.value : edge.weight), direction);
  }

  std::string_view text_;
  std::size_t at_ = 0;
  LineFinder lines_;
  GraphBuilder& builder_;
  std::optional<bool> directed_;
  std::map<std::string, std::string> groups_;  // Their labels, by id.
};

}  // namespace

bool looks_like_gml(std::string_view text) {
  // Only a few keys such as Creator and Version come before the graph.
  constexpr std::size_t kLeadingLines = 10;
  std::string start;
  for (const std::string_view line : sample_lines(text)) {
    if (line_of(start, start.size()) > kLeadingLines) break;
    start += '\n' + lower_case(line);
  }
  std::erase_if(start, [](char letter) { return letter == ' ' || letter == '\t'; });
  return start.find("\ngraph[") != start.npos || start.find("\ngraph\n[") != start.npos ||
         (start.starts_with("\ncreator\"") && start.find("graph[") != start.npos);
}

void read_gml(std::string_view text, GraphBuilder& builder) { GmlReader(text, builder).read(); }

}  // namespace nashnet
