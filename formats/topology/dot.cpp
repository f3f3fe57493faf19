#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/topology/dot_lexer.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

using Kind = DotToken::Kind;
using Nodes = std::vector<NodeId>;

/// Subgraphs multiply: a short file can ask for billions of edges, if only self-loops.
constexpr std::size_t kMaxExpansion = 5 * kMaxArrows;

/// The attributes that bear on an edge's meaning, where they were given.
struct EdgeStyle {
  std::optional<double> weight;
  std::optional<Direction> direction;
  std::optional<bool> invisible;
  std::optional<bool> numeric_label;

  [[nodiscard]] EdgeStyle over(const EdgeStyle& base) const {
    return {weight ? weight : base.weight, direction ? direction : base.direction,
            invisible ? invisible : base.invisible,
            numeric_label ? numeric_label : base.numeric_label};
  }
};

struct Edge {
  NodeId tail = 0;
  NodeId head = 0;
  EdgeStyle style;
  std::size_t line = 0;
};

/// The graph or a subgraph. One with a name can be opened again, and goes on where it left off.
struct Scope {
  Nodes members;
  EdgeStyle own_defaults;
  std::map<std::string, std::size_t> children;
};

class DotReader {
 public:
  DotReader(std::string_view text, GraphBuilder& builder) : lexer_(text), builder_(builder) {
    advance();
  }

  void read() {
    strict_ = accept("strict");
    directed_ = accept("digraph");
    if (!directed_ && !accept("graph")) expected("'digraph {' or 'graph {'");
    if (token_.kind == Kind::kName) advance();
    block(scopes_[0], {}, 0);
    accept(";");
    if (token_.kind != Kind::kEnd) expected("the end of the file, which can hold only one graph");
    for (const auto& [ends, edge] : strict_edges_) emit(edge);
    if (!directed_) builder_.convention("the graph is undirected: a -- b is both arrows");
  }

 private:
  void advance() {
    token_ = lexer_.next();
    builder_.at_line(token_.line);
    if (token_.kind == Kind::kError) builder_.fail(token_.text);
  }

  bool accept(std::string_view keyword_or_symbol) {
    if (!token_.is(keyword_or_symbol)) return false;
    advance();
    return true;
  }

  [[noreturn]] void expected(std::string_view what) const {
    builder_.fail(fmt::format("expected {}, but {}", what,
                              token_.kind == Kind::kEnd ? "the file ends; is it cut short?"
                                                        : "found " + excerpt(token_.text)));
  }

  std::string name(std::string_view what) {
    if (token_.kind != Kind::kName) expected(what);
    std::string text = std::move(token_.text);
    advance();
    return text;
  }

  void count_expansion(std::size_t work) {
    expansion_ += work;
    if (expansion_ > kMaxExpansion) {
      builder_.fail(fmt::format("the subgraphs expand past the limit of {} arrows", kMaxArrows));
    }
  }

  void block(Scope& scope, const EdgeStyle& inherited, std::size_t depth) {
    builder_.check_nesting(depth);
    if (!accept("{")) expected("'{'");
    while (!accept("}")) {
      if (accept("edge")) {
        scope.own_defaults = attributes(true).over(scope.own_defaults);
      } else if (accept("node") || accept("graph")) {
        attributes(false);
      } else if (token_.kind == Kind::kName && DotLexer(lexer_).next().is("=")) {
        advance();
        advance();
        name("a value");
      } else if (!accept(";")) {
        chain(scope, scope.own_defaults.over(inherited), depth);
      }
    }
  }

  /// One or more ends, joined by edge operators, and their attributes.
  void chain(Scope& scope, const EdgeStyle& defaults, std::size_t depth) {
    const std::size_t line = token_.line;
    std::vector<Nodes> ends;
    do {
      ends.push_back(token_.is("{") || token_.is("subgraph") ? subgraph(scope, defaults, depth)
                                                             : node_list());
      count_expansion(ends.back().size() + 1);
      if (depth > 0)
        scope.members.insert(scope.members.end(), ends.back().begin(), ends.back().end());
    } while (accept(directed_ ? "->" : "--"));
    if (token_.is("--")) builder_.fail("a digraph takes a -> b; for both ways add [dir=both]");
    if (token_.is("->")) builder_.fail("a graph takes a -- b; for arrows begin with 'digraph'");

    const EdgeStyle given = attributes(ends.size() > 1);
    for (std::size_t k = 1; k < ends.size(); ++k) {
      count_expansion(ends[k - 1].size() * ends[k].size());
      for (const NodeId tail : ends[k - 1]) {
        for (const NodeId head : ends[k]) add({tail, head, given.over(defaults), line}, given);
      }
    }
    builder_.at_line(token_.line);
  }

  Nodes subgraph(Scope& parent, const EdgeStyle& defaults, std::size_t depth) {
    Scope unnamed;
    Scope* scope = &unnamed;
    if (accept("subgraph") && token_.kind == Kind::kName) {
      scope = &scopes_[parent.children.emplace(name("a name"), scopes_.size()).first->second];
      if (scopes_.size() > kMaxNodes) {
        builder_.fail(fmt::format("more than the limit of {} named subgraphs", kMaxNodes));
      }
    }
    block(*scope, defaults, depth + 1);
    Nodes& members = scope->members;
    std::sort(members.begin(), members.end());
    members.erase(std::unique(members.begin(), members.end()), members.end());
    return members;
  }

  Nodes node_list() {
    Nodes nodes;
    do {
      if (token_.kind != Kind::kName) expected("a node's name or '}'");
      nodes.push_back(builder_.node(token_.text));
      advance();
      while (accept(":")) name("a port");
    } while (accept(","));
    return nodes;
  }

  EdgeStyle attributes(bool of_edge) {
    EdgeStyle style;
    while (accept("[")) {
      while (!accept("]")) {
        const std::string key = lower_case(name("an attribute such as weight=0.5, or ']'"));
        if (!accept("=")) expected("'=' after " + excerpt(key));
        if (of_edge && token_.kind == Kind::kName) apply(key, token_.text, style);
        name("a value");
        if (!accept(",")) accept(";");
      }
    }
    return style;
  }

  void apply(const std::string& key, const std::string& value, EdgeStyle& style) const {
    if (key == "weight") style.weight = builder_.weight(value);
    if (key == "style") style.invisible = value.find("invis") != std::string::npos;
    if (key == "label") style.numeric_label = parse_number(value).has_value();
    if (key != "dir") return;
    const std::string way = lower_case(value);
    if (!is_one_of(way, {"", "forward", "back", "both", "none"})) {
      builder_.fail(fmt::format("dir is forward, back, both or none, not {}", excerpt(value)));
    }
    style.direction =
        way.empty() ? plain_direction() : drawn_direction(way == "back", way == "forward");
  }

  /// In a strict graph, a second mention of an edge only changes its attributes.
  void add(Edge edge, EdgeStyle given) {
    if (!strict_) return emit(edge);
    auto known = strict_edges_.find({edge.tail, edge.head});
    if (known == strict_edges_.end() && !directed_)
      known = strict_edges_.find({edge.head, edge.tail});
    if (known != strict_edges_.end()) {
      known->second.style = given.over(known->second.style);
      return;
    }
    strict_edges_.emplace(std::pair(edge.tail, edge.head), edge);
    if (strict_edges_.size() > kMaxArrows) count_expansion(kMaxExpansion);
  }

  [[nodiscard]] Direction plain_direction() const {
    return directed_ ? Direction::kForward : Direction::kBoth;
  }

  void emit(const Edge& edge) {
    const auto& [weight, direction, invisible, numeric_label] = edge.style;
    builder_.at_line(edge.line);
    if (invisible == true) builder_.counted_notice("invisible edges count like any other");
    if (numeric_label == true && !weight) {
      builder_.counted_notice("numbers in edge labels are not weights; write weight=... for that");
    }
    if (direction && direction != plain_direction()) {
      builder_.counted_notice(
          "edges with `dir` point as they are drawn, and both ways for dir=none");
    }
    builder_.edge(edge.tail, edge.head, weight.value_or(1), direction.value_or(plain_direction()));
  }

  DotLexer lexer_;
  GraphBuilder& builder_;
  DotToken token_;
  bool strict_ = false;
  bool directed_ = false;
  std::map<std::size_t, Scope> scopes_;  // The graph itself, then the named subgraphs.
  std::map<std::pair<NodeId, NodeId>, Edge> strict_edges_;
  std::size_t expansion_ = 0;
};

}  // namespace

bool looks_like_dot(std::string_view text) {
  DotLexer lexer(text);
  DotToken token = lexer.next();
  if (token.is("strict")) token = lexer.next();
  if (!token.is("graph") && !token.is("digraph")) return false;
  token = lexer.next();
  return token.is("{") || lexer.next().is("{");
}

void read_dot(std::string_view text, GraphBuilder& builder) { DotReader(text, builder).read(); }

}  // namespace nashnet
