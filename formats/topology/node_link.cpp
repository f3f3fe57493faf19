#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

using nlohmann::json;

/// Each value costs the parser far more memory than it takes in the file.
constexpr std::size_t kMaxValues = kMaxTableCells;

/// What one pass over the text learns that the JSON parser would not tell.
struct Prescan {
  std::string text;  ///< With Python's bare NaN and Infinity in quotes.
  std::map<std::string, std::vector<std::size_t>>
      lines;  ///< Of the objects in each top-level list.
};

std::size_t token_length(std::string_view text) {
  for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
    if (text.starts_with(word)) return word.size();
  }
  if (!text.starts_with('"')) return 1;
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return std::min(end + 1, text.size());
}

Prescan prescan(std::string_view text, GraphBuilder& builder) {
  Prescan result;
  std::string_view last_string;
  std::vector<std::size_t>* list = nullptr;
  std::size_t depth = 0;
  std::size_t values = 0;
  for (std::size_t line = 1; !text.empty(); builder.at_line(line)) {
    const std::string_view token = text.substr(0, token_length(text));
    text.remove_prefix(token.size());
    const char first = token.front();
    result.text += first != '"' && token.size() > 1 ? fmt::format("\"{}\"", token) : token;
    if (first == '\n') ++line;
    if (first == '"') last_string = token;
    if (first == ':' && depth == 1) {
      const auto [entry, is_new] = result.lines.try_emplace(std::string(last_string));
      if (!is_new) builder.fail(fmt::format("the key {} is given twice", excerpt(last_string)));
      list = &entry->second;
    }
    if (first == '{' && depth == 2 && list != nullptr) list->push_back(line);
    if (first == '{' || first == '[') builder.check_nesting(++depth);
    if ((first == '}' || first == ']') && depth > 0) --depth;
    if ((first == ',' || first == '{' || first == '[') && ++values > kMaxValues) {
      builder.fail(fmt::format("more than the limit of {} JSON values", kMaxValues));
    }
  }
  return result;
}

json parse(const std::string& text, GraphBuilder& builder) {
  try {
    return json::parse(text);
  } catch (const json::parse_error& error) {
    const std::size_t offset = std::min(error.byte - 1, text.size());
    builder.at_line(line_of(text, offset));
    builder.fail(offset == text.size() ? "the JSON ends too soon; is it cut short?"
                                       : "the JSON is malformed at " +
                                             excerpt(std::string_view{text}.substr(offset)));
  } catch (const json::out_of_range&) {
    builder.at_line(1);
    builder.fail("the JSON holds a number too large for a double");
  }
}

/// The first of `keys` that `object` has, or null.
const json& member(const json& object, std::initializer_list<const char*> keys) {
  static const json kAbsent;
  for (const char* key : keys) {
    if (const auto found = object.find(key); found != object.end()) return *found;
  }
  return kAbsent;
}

std::string text_of(const json& value) {
  if (value.is_null()) return "";
  return value.is_string() ? value.get<std::string>() : value.dump();
}

class NodeLinkReader {
 public:
  NodeLinkReader(std::string_view text, GraphBuilder& builder)
      : builder_(builder), prescan_(prescan(text, builder)), root_(parse(prescan_.text, builder)) {}

  void read() {
    builder_.at_line(1);
    if (root_.contains("links") == root_.contains("edges")) {
      builder_.fail(
          "node-link JSON needs one list called \"links\" or \"edges\", as NetworkX's "
          "node_link_data writes it");
    }
    if (!root_.contains("directed")) {
      builder_.notice("the file does not say \"directed\": true, so an edge is both arrows");
    }
    const bool directed = is_directed(root_, false);
    if (!directed) builder_.convention("the graph is undirected: an edge is both arrows");

    if (root_.contains("nodes")) each_of("nodes", [&](const json& node) { add_node(node); });
    each_of(root_.contains("links") ? "links" : "edges",
            [&](const json& link) { add_link(link, directed); });
  }

 private:
  template <typename Visit>
  void each_of(const std::string& key, const Visit& visit) {
    const json& list = root_.at(key);
    if (!list.is_array()) builder_.fail(fmt::format("\"{}\" must be a list", key));
    const std::vector<std::size_t>& lines = prescan_.lines['"' + key + '"'];
    for (std::size_t k = 0; k < list.size(); ++k) {
      if (k < lines.size()) builder_.at_line(lines[k]);
      visit(list[k]);
    }
  }

  [[nodiscard]] bool is_directed(const json& object, bool otherwise) const {
    const std::string value = lower_case(text_of(member(object, {"directed"})));
    if (!is_one_of(value, {"", "true", "false", "1", "0"})) {
      builder_.fail("\"directed\" is true or false, not " + excerpt(value));
    }
    return value.empty() ? otherwise : is_one_of(value, {"true", "1"});
  }

  void add_node(const json& node) {
    const json& id = node.is_object() ? member(node, {"id"}) : node;
    if (id.is_number()) has_numeric_ids_ = true;
    if (!id.is_null()) {
      builder_.declare(text_of(id));
    } else {
      const std::string name = text_of(member(node, {"name", "label"}));
      builder_.label(builder_.declare(std::to_string(nodes_)), name);
      by_name_.emplace(name, nodes_);
    }
    ++nodes_;
  }

  NodeId end_of(const json& end) {
    // After a layout, D3 puts the whole node in place of its id.
    const std::string id = text_of(end.is_object() ? member(end, {"id", "index"}) : end);
    if (id.empty()) builder_.fail("an edge needs both a \"source\" and a \"target\"");
    if (nodes_ == 0) return builder_.node(id);
    if (end.is_string() && by_name_.contains(id)) return by_name_.at(id);
    if (const auto known = builder_.find(id)) return *known;
    if (has_numeric_ids_ || !end.is_number_unsigned() || end.get<std::size_t>() >= nodes_) {
      return builder_.declared(id);
    }
    builder_.counted_notice(
        "numbers at the ends of edges were taken as places in \"nodes\", from 0");
    return end.get<NodeId>();
  }

  void add_link(const json& link, bool directed) {
    const NodeId source = end_of(member(link, {"source", "from"}));
    const NodeId target = end_of(member(link, {"target", "to"}));
    const json* weight = &member(link, {"weight", "Weight"});
    if (const json& value = member(link, {"value"}); weight->is_null() && value.is_number()) {
      builder_.counted_notice("an edge's \"value\" was taken as its weight");
      weight = &value;
    }
    builder_.edge(source, target, builder_.weight(text_of(*weight)),
                  is_directed(link, directed) ? Direction::kForward : Direction::kBoth);
  }

  GraphBuilder& builder_;
  Prescan prescan_;
  json root_;
  std::size_t nodes_ = 0;
  bool has_numeric_ids_ = false;
  std::map<std::string, NodeId> by_name_;  // Nodes that have no id.
};

}  // namespace

bool looks_like_node_link(std::string_view text) {
  text = trim(text);
  if (text.starts_with('[')) text = trim(text.substr(1));
  return text.starts_with('{');
}

void read_node_link(std::string_view text, GraphBuilder& builder) {
  NodeLinkReader(text, builder).read();
}

}  // namespace nashnet
