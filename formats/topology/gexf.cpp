#include <set>

#include "formats/text/strings.hpp"
#include "formats/text/xml.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

using pugi::xml_node;

class GexfReader {
 public:
  GexfReader(std::string_view text, GraphBuilder& builder) : lines_(text), builder_(builder) {}

  void read(xml_node graph) {
    if (!graph.attribute("defaultedgetype")) {
      builder_.notice(
          "the graph has no defaultedgetype, so an edge is both arrows unless it has a type");
    }
    if (is_one_of(graph.attribute("mode").value(), {"dynamic"})) {
      builder_.notice(
          "the graph is dynamic; its times were ignored, and every edge is always there");
    }
    find_weight_attributes(graph);
    collect(graph, 0);
    set_line(graph);
    const Direction usual = direction_of(graph.attribute("defaultedgetype"), Direction::kBoth);
    for (const xml_node edge : edges_) {
      set_line(edge);
      const NodeId source = builder_.declared(edge.attribute("source").value());
      const NodeId target = builder_.declared(edge.attribute("target").value());
      builder_.edge(source, target, weight_of(edge), direction_of(edge.attribute("type"), usual));
    }
  }

 private:
  void set_line(xml_node element) {
    builder_.at_line(lines_.line_at(static_cast<std::size_t>(element.offset_debug())));
  }

  void find_weight_attributes(xml_node graph) {
    for (const xml_node list : graph) {
      if (!is_a(list, "attributes") || !is_one_of(list.attribute("class").value(), {"edge"}))
        continue;
      for (const xml_node attribute : list) {
        if (lower_case(attribute.attribute("title").value()) != "weight") continue;
        weight_ids_.emplace(attribute.attribute("id").value());
        default_weight_ = child_of(attribute, "default").child_value();
      }
    }
  }

  /// A node may hold nodes and edges of its own.
  void collect(xml_node parent, std::size_t depth) {
    builder_.check_nesting(depth);
    for (const xml_node element : parent) {
      if (is_a(element, "edge")) edges_.push_back(element);
      if (is_a(element, "node")) {
        set_line(element);
        builder_.label(builder_.declare(element.attribute("id").value()),
                       element.attribute("label").value());
      }
      if (is_a(element, "node") || is_a(element, "nodes") || is_a(element, "edges"))
        collect(element, depth + 1);
    }
  }

  [[nodiscard]] Direction direction_of(pugi::xml_attribute type, Direction otherwise) const {
    const std::string value = lower_case(type.value());
    if (value.empty()) return otherwise;
    if (!is_one_of(value, {"directed", "undirected", "mutual"})) {
      builder_.fail("an edge is directed, undirected or mutual, not " + excerpt(value));
    }
    return value == "directed" ? Direction::kForward : Direction::kBoth;
  }

  double weight_of(xml_node edge) {
    if (edge.attribute("weight")) return builder_.weight(edge.attribute("weight").value());
    std::optional<std::string_view> weight;
    for (const xml_node given : child_of(edge, "attvalues")) {
      const std::string_view id = given.attribute("for").as_string(given.attribute("id").value());
      if (!weight_ids_.contains(id)) continue;
      if (weight) builder_.fail("this edge's weight changes over time; export one moment");
      weight = given.attribute("value").value();
    }
    // Gephi leaves out every weight of 1, so a missing one needs no notice.
    return weight || !default_weight_.empty() ? builder_.weight(weight.value_or(default_weight_))
                                              : 1;
  }

  LineFinder lines_;
  GraphBuilder& builder_;
  std::set<std::string_view> weight_ids_{"weight"};
  std::string_view default_weight_;
  std::vector<xml_node> edges_;
};

}  // namespace

bool looks_like_gexf(std::string_view text) {
  text = trim(text);
  while (text.starts_with("<?") || text.starts_with("<!")) {
    const std::size_t end = text.find(text.starts_with("<!--") ? "-->" : ">");
    if (end == std::string_view::npos) return false;
    text = trim(text.substr(text.find('>', end) + 1));
  }
  return text.starts_with("<gexf");
}

void read_gexf(std::string_view text, GraphBuilder& builder) {
  const pugi::xml_document document = parse_xml(text, builder.file());
  const xml_node root = document.document_element();
  if (!is_a(root, "gexf") || !child_of(root, "graph"))
    builder.fail("expected <gexf> with a <graph> in it");
  GexfReader(text, builder).read(child_of(root, "graph"));
}

}  // namespace nashnet
