#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"
#include "formats/topology/json_prescan.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

using nlohmann::json;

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

/// The same, or else from the objects in which libraries nest a node's or an edge's attributes.
const json& attribute(const json& element, std::initializer_list<const char*> keys) {
  const json* found = &member(element, keys);
  for (const char* nest : {"data", "attributes", "attrs", "attr", "properties", "metadata"}) {
    if (found->is_null()) found = &member(member(element, {nest}), keys);
  }
  return *found;
}

/// vis writes "to, from", {"to": true} or {"to": {"enabled": true}}.
bool has_arrowhead(const json& arrows, const char* end) {
  if (arrows.is_string()) return text_of(arrows).find(end) != std::string::npos;
  const json& head = member(arrows, {end});
  return head.is_object() ? member(head, {"enabled"}) != false : head == true;
}

/// Reads the JSON of NetworkX, D3, Cytoscape, graphology and vis.
class NodeLinkReader {
 public:
  NodeLinkReader(std::string_view text, GraphBuilder& builder)
      : builder_(builder), prescan_(prescan(text, builder)), root_(parse(prescan_.text, builder)) {}

  void read() {
    builder_.at_line(1);
    const json& elements = root_.is_array() ? root_ : member(root_, {"elements"});
    if (elements.is_array()) return read_element_list(elements);
    const json& graph = elements.is_object() ? elements : root_;
    if (graph.contains("adjacency") && !graph.contains("links") && !graph.contains("edges")) {
      return read_adjacency();
    }
    if (is_neighbour_map()) return read_neighbour_map();
    if (graph.contains("links") == graph.contains("edges")) {
      builder_.fail(
          "a graph in JSON needs one list called \"links\", \"edges\", \"elements\" or "
          "\"adjacency\", as NetworkX's node_link_data writes it");
    }
    const char* key = graph.contains("links") ? "links" : "edges";
    detect_dialect(member(graph, {"nodes"}), graph.at(key));
    if (graph.contains("nodes")) each_of(graph, "nodes", [&](const json& node) { add_node(node); });
    each_of(graph, key, [&](const json& link) { add_link(link); });
  }

 private:
  template <typename Visit>
  void each_of(const json& parent, const std::string& key, const Visit& visit) {
    const json& list = member(parent, {key.c_str()});
    if (!list.is_array()) builder_.fail(fmt::format("\"{}\" must be a list", key));
    const std::vector<std::size_t>& lines = prescan_.lines['"' + key + '"'];
    for (std::size_t k = 0; k < list.size(); ++k) {
      if (k < lines.size()) builder_.at_line(lines[k]);
      visit(list[k]);
    }
  }

  /// The dialect decides which way an edge points if it does not say, and what names a node.
  void detect_dialect(const json& nodes, const json& edges) {
    const auto any = [](const json& list, const auto& has) {
      return list.is_array() && std::any_of(list.begin(), list.end(), has);
    };
    const json& options = member(root_, {"options"});
    const std::string type = text_of(member(options, {"type"}));
    default_arrows_ = &member(member(options, {"edges"}), {"arrows"});
    const bool is_cytoscape = root_.contains("elements") || any(edges, [](const json& edge) {
                                return member(edge, {"data"}).contains("source");
                              });
    is_graphology_ =
        is_one_of(type, {"directed", "undirected", "mixed"}) || any(nodes, [](const json& node) {
          return node.contains("key") && member(node, {"id", "name", "label"}).is_null();
        });
    const bool is_stated = root_.contains("directed");
    is_vis_ = !is_stated && (!default_arrows_->is_null() ||
                             any(edges, [](const json& edge) { return edge.contains("arrows"); }));
    uses_labels_ = is_cytoscape || is_graphology_ || is_vis_;
    directed_ = says(root_, "directed",
                     root_.is_array() || is_cytoscape || (is_graphology_ && type != "undirected"));
    if (is_vis_) {
      builder_.convention(
          "edges point as their arrowheads are drawn, and both ways if they have none");
    } else if (!is_stated && !is_graphology_) {
      builder_.notice(
          directed_ ? "the file does not say \"directed\", so edges point from source to target"
                    : "the file does not say \"directed\": true, so an edge is both arrows");
    }
    if (!directed_ && !is_vis_)
      builder_.convention("the graph is undirected: an edge is both arrows");
  }

  /// Nodes and edges in one list, as Cytoscape.js takes them.
  void read_element_list(const json& elements) {
    detect_dialect(elements, elements);
    const auto is_edge = [](const json& element) {
      return !attribute(element, {"source", "from"}).is_null() &&
             !attribute(element, {"target", "to"}).is_null();
    };
    for (const json& element : elements) {
      if (!is_edge(element)) add_node(element);
    }
    if (nodes_.size() == elements.size())
      builder_.fail("no element has a \"source\" and a \"target\"");
    for (const json& element : elements) {
      if (is_edge(element)) add_link(element);
    }
  }

  /// NetworkX's adjacency_data, which lists an undirected edge at both its ends.
  void read_adjacency() {
    each_of(root_, "nodes", [&](const json& node) { add_node(node); });
    if (root_.at("adjacency").size() != nodes_.size()) {
      builder_.fail("\"adjacency\" needs one list for each of the \"nodes\"");
    }
    std::size_t place = 0;
    each_of(root_, "adjacency", [&](const json& neighbours) {
      if (!neighbours.is_array()) builder_.fail("\"adjacency\" must be a list of lists");
      for (const json& neighbour : neighbours) {
        builder_.edge(nodes_[place], end_of(neighbour), weight_of(neighbour));
      }
      ++place;
    });
  }

  /// Whether this is {"a": ["b"], "b": {"a": {"weight": 2}}}, in which every neighbour is a key.
  [[nodiscard]] bool is_neighbour_map() const {
    if (!root_.is_object() || root_.size() < 2 ||
        !member(root_, {"nodes", "links", "edges"}).is_null())
      return false;
    for (const json& neighbours : root_) {
      if (!neighbours.is_structured()) return false;
      for (const auto& item : neighbours.items()) {
        if (!root_.contains(neighbours.is_array() ? text_of(item.value()) : item.key()))
          return false;
      }
    }
    return true;
  }

  void read_neighbour_map() {
    builder_.convention("each key names a sender, and its value the listeners");
    for (const auto& sender : root_.items()) {
      const NodeId from = builder_.node(sender.key());
      for (const auto& item : sender.value().items()) {
        const json& value = item.value();
        if (sender.value().is_array()) {
          builder_.edge(from, builder_.node(text_of(value)), 1);
        } else if (member(value, {"0"}).is_object()) {
          builder_.fail("a multigraph is not read in this form; save it with node_link_data");
        } else {
          builder_.edge(from, builder_.node(item.key()),
                        value.is_object() ? weight_of(value) : builder_.weight(text_of(value)));
        }
      }
    }
  }

  [[nodiscard]] bool says(const json& object, const char* key, bool otherwise) const {
    const std::string value = lower_case(text_of(member(object, {key})));
    if (!is_one_of(value, {"", "true", "false", "1", "0"})) {
      builder_.fail(fmt::format("\"{}\" is true or false, not {}", key, excerpt(value)));
    }
    return value.empty() ? otherwise : is_one_of(value, {"true", "1"});
  }

  [[nodiscard]] const json& id_of(const json& node) const {
    if (!node.is_object()) return node;
    if (is_graphology_) return member(node, {"key", "id"});
    return uses_labels_ ? attribute(node, {"id"}) : member(node, {"id"});
  }

  void add_node(const json& node) {
    const json& id = id_of(node);
    if (id.is_number()) has_numeric_ids_ = true;
    if (!id.is_null()) {
      nodes_.push_back(builder_.declare(text_of(id)));
      if (uses_labels_) builder_.label(nodes_.back(), text_of(attribute(node, {"label", "name"})));
      return;
    }
    const std::string name = text_of(attribute(node, {"name", "label"}));
    nodes_.push_back(builder_.declare(std::to_string(nodes_.size())));
    builder_.label(nodes_.back(), name);
    by_name_.emplace(name, nodes_.back());
  }

  NodeId end_of(const json& end) {
    // After a layout, D3 puts the whole node in place of its id.
    const std::string id = text_of(end.is_object() ? member(end, {"id", "index"}) : end);
    if (id.empty()) builder_.fail("an edge needs both a \"source\" and a \"target\"");
    if (nodes_.empty()) return builder_.node(id);
    if (end.is_string() && by_name_.contains(id)) return by_name_.at(id);
    if (const auto known = builder_.find(id)) return *known;
    if (has_numeric_ids_ || !end.is_number_unsigned() || end.get<std::size_t>() >= nodes_.size()) {
      return builder_.declared(id);
    }
    builder_.counted_notice(
        "numbers at the ends of edges were taken as places in \"nodes\", from 0");
    return nodes_[end.get<std::size_t>()];
  }

  double weight_of(const json& link) {
    const json* weight = &attribute(link, {"weight", "Weight"});
    if (const json& value = attribute(link, {"value"}); weight->is_null() && value.is_number()) {
      builder_.counted_notice("an edge's \"value\" was taken as its weight");
      weight = &value;
    }
    if (weight->is_null() && member(link, {"width"}).is_number()) {
      builder_.counted_notice("an edge's \"width\" is not its weight; write \"weight\" for that");
    }
    return builder_.weight(text_of(*weight));
  }

  [[nodiscard]] Direction direction_of(const json& link) const {
    if (is_vis_ && !link.contains("directed")) {
      const json& arrows = link.contains("arrows") ? link.at("arrows") : *default_arrows_;
      return drawn_direction(has_arrowhead(arrows, "from"),
                             has_arrowhead(arrows, "to") || has_arrowhead(arrows, "middle"));
    }
    const bool directed =
        says(link, "directed", says(member(link, {"data"}), "directed", directed_));
    return directed && !says(link, "undirected", false) ? Direction::kForward : Direction::kBoth;
  }

  void add_link(const json& link) {
    const NodeId source = end_of(attribute(link, {"source", "from"}));
    const NodeId target = end_of(attribute(link, {"target", "to"}));
    builder_.edge(source, target, weight_of(link), direction_of(link));
  }

  GraphBuilder& builder_;
  Prescan prescan_;
  json root_;
  bool directed_ = false;
  bool is_graphology_ = false;
  bool is_vis_ = false;
  bool uses_labels_ = false;
  const json* default_arrows_ = nullptr;
  std::vector<NodeId> nodes_;
  bool has_numeric_ids_ = false;
  std::map<std::string, NodeId> by_name_;  // Nodes that have no id.
};

}  // namespace

bool looks_like_node_link(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  if (lines.empty()) return false;
  text = trim(text.substr(static_cast<std::size_t>(lines[0].data() - text.data())));
  if (text.starts_with('[')) text = trim(text.substr(1));
  if (!text.starts_with('{')) return false;
  // Python's sets of tuples and dicts of lists are not JSON.
  return !trim(text.substr(1)).starts_with('(') && !looks_like_colon_list(text);
}

void read_node_link(std::string_view text, GraphBuilder& builder) {
  NodeLinkReader(text, builder).read();
}

}  // namespace nashnet
