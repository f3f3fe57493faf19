#include <fmt/core.h>

#include <set>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/text/xml.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

using pugi::xml_node;

std::string text_of(xml_node element) {
  std::string text;
  for (const xml_node piece : element) text += piece.value();
  return std::string(trim(text));
}

/// One meaning of <data>. NetworkX declares a key for each type, so several keys may carry it.
struct Attribute {
  std::set<std::string, std::less<>> keys;
  std::string fallback;

  [[nodiscard]] std::string of(xml_node owner) const {
    const xml_node data = owner.find_child([&](xml_node child) {
      return is_a(child, "data") && keys.contains(child.attribute("key").value());
    });
    return data ? text_of(data) : fallback;
  }
};

Attribute find_attribute(xml_node root, std::string_view owner, std::string_view name) {
  Attribute attribute;
  bool name_is_taken = false;
  for (const xml_node key : root) {
    if (!is_a(key, "key")) continue;
    const char* id = key.attribute("id").value();
    if (!is_one_of(key.attribute("for").value(), {owner, "all", ""})) continue;
    name_is_taken = name_is_taken || id == name;
    if (lower_case(key.attribute("attr.name").as_string(id)) != name) continue;
    attribute.keys.emplace(id);
    if (const xml_node given = child_of(key, "default")) attribute.fallback = text_of(given);
  }
  // Files written by hand often use a key without declaring it.
  if (!name_is_taken) attribute.keys.emplace(name);
  return attribute;
}

/// An element of yEd's drawing, inside the <data> of `owner`.
template <typename Predicate>
xml_node find_drawn(xml_node owner, Predicate is_wanted) {
  for (const xml_node data : owner) {
    if (!is_a(data, "data")) continue;
    if (const xml_node found = data.find_node(is_wanted)) return found;
  }
  return {};
}

class GraphmlReader {
 public:
  GraphmlReader(std::string_view text, xml_node root, GraphBuilder& builder)
      : lines_(text),
        root_(root),
        builder_(builder),
        weight_(find_attribute(root, "edge", "weight")),
        label_(find_attribute(root, "node", "label")),
        name_(find_attribute(root, "node", "name")) {}

  void read() {
    bool has_graph = false;
    for (const xml_node graph : root_) {
      if (!is_a(graph, "graph")) continue;
      set_line(graph);
      if (std::exchange(has_graph, true)) builder_.fail("a second graph; keep one to a file");
      if (!graph.attribute("edgedefault")) {
        builder_.notice("the graph has no edgedefault, so edges point from source to target");
      }
      collect(graph, true, 0);
    }
    for (const auto& [edge, directed] : edges_) add_edge(edge, directed);
    for (const auto& [id, group] : groups_) {
      set_line(group);
      builder_.counted_notice("groups are not players, but the nodes in them are");
    }
  }

 private:
  void set_line(xml_node element) {
    builder_.at_line(lines_.line_at(static_cast<std::size_t>(element.offset_debug())));
  }

  [[nodiscard]] bool says_directed(pugi::xml_attribute attribute, bool otherwise) const {
    const std::string value = lower_case(trim(attribute.value()));
    if (is_one_of(value, {"directed", "true", "1"})) return true;
    if (is_one_of(value, {"undirected", "false", "0"})) return false;
    if (value.empty()) return otherwise;
    builder_.fail(fmt::format("{} cannot be {}", attribute.name(), excerpt(value)));
  }

  void collect(xml_node graph, bool directed, std::size_t depth) {
    set_line(graph);
    builder_.check_nesting(depth);
    directed = says_directed(graph.attribute("edgedefault"), directed);
    if (depth == 0 && !directed)
      builder_.convention("edges are undirected unless they say otherwise");
    for (const xml_node element : graph) {
      if (element.type() != pugi::node_element) continue;
      set_line(element);
      if (is_a(element, "hyperedge")) builder_.fail("a hyperedge has no arrows; use plain edges");
      if (is_a(element, "edge")) edges_.emplace_back(element, directed);
      if (is_a(element, "node") && child_of(element, "graph")) {
        groups_.emplace(element.attribute("id").value(), element);
      } else if (is_a(element, "node")) {
        add_node(element);
      }
      for (const xml_node inner : element) {
        if (is_a(inner, "graph")) collect(inner, directed, depth + 1);
      }
    }
  }

  void add_node(xml_node element) {
    const NodeId node = builder_.declare(element.attribute("id").value());
    std::string label = label_.of(element);
    if (label.empty()) label = name_.of(element);
    if (label.empty()) {
      label = text_of(find_drawn(element, [](xml_node drawn) {
        return (is_a(drawn, "NodeLabel") || is_a(drawn, "Label.Text")) && !text_of(drawn).empty();
      }));
    }
    builder_.label(node, label);
  }

  NodeId end_of(xml_node edge, const char* which) {
    const std::string id = edge.attribute(which).value();
    if (const auto group = groups_.extract(id)) {
      builder_.counted_notice(
          "a group with edges of its own is one more player, apart from its members");
      add_node(group.mapped());
    }
    return builder_.declared(id);
  }

  Direction direction_of(xml_node edge, bool by_default) {
    const pugi::xml_attribute own = edge.attribute("directed");
    if (!says_directed(own, by_default)) return Direction::kBoth;
    // yEd calls every graph directed, and keeps what its user sees in the arrowheads.
    const xml_node heads = find_drawn(edge, [](xml_node drawn) { return is_a(drawn, "Arrows"); });
    if (own || !heads) return Direction::kForward;
    const auto has_head = [&](const char* end) {
      return !is_one_of(heads.attribute(end).value(), {"", "none"});
    };
    const Direction drawn = drawn_direction(has_head("source"), has_head("target"));
    if (drawn != Direction::kForward) {
      builder_.counted_notice(
          "edges point as their arrowheads are drawn, and both ways if they have none");
    }
    return drawn;
  }

  void add_edge(xml_node edge, bool directed) {
    set_line(edge);
    const NodeId source = end_of(edge, "source");
    const NodeId target = end_of(edge, "target");
    const std::string weight = weight_.of(edge);
    builder_.edge(source, target,
                  builder_.weight(weight.empty() ? edge.attribute("weight").value() : weight),
                  direction_of(edge, directed));
  }

  LineFinder lines_;
  xml_node root_;
  GraphBuilder& builder_;
  Attribute weight_;
  Attribute label_;
  Attribute name_;
  std::vector<std::pair<xml_node, bool>> edges_;  // With the default of the graph around each.
  std::map<std::string, xml_node> groups_;
};

}  // namespace

bool looks_like_graphml(std::string_view text) {
  text = trim(text);
  return text.starts_with("<?xml") || text.starts_with("<graphml") || text.starts_with("<!");
}

void read_graphml(std::string_view text, GraphBuilder& builder) {
  const pugi::xml_document document = parse_xml(text, builder.file());
  const xml_node root = document.document_element();
  if (!is_a(root, "graphml")) {
    builder.fail(fmt::format("this XML is {}, not GraphML or GEXF; export the graph as one",
                             excerpt(root.name())));
  }
  GraphmlReader(text, root, builder).read();
}

}  // namespace nashnet
