#include "formats/topology/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <unordered_set>

#include "core/error.hpp"
#include "core/graph/structure.hpp"
#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

constexpr std::string_view kUnitWeightsHint =
    "or give every edge weight 1 with `unit_weights: true` (--unit-weights)";

/// Names end up in tables and terminals, where a line break or an escape code would do harm.
std::string on_one_line(std::string_view text) {
  std::string line(text);
  const auto is_control = [](unsigned char letter) { return letter < ' ' || letter == 0x7F; };
  std::replace_if(line.begin(), line.end(), is_control, ' ');
  return line;
}

}  // namespace

Direction drawn_direction(bool head_at_source, bool head_at_target) {
  if (head_at_source == head_at_target) return Direction::kBoth;
  return head_at_target ? Direction::kForward : Direction::kBackward;
}

void GraphBuilder::fail(std::string_view problem) const { fail_at(file(), line_, problem); }

void GraphBuilder::fail_everywhere(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", file(), problem));
}

void GraphBuilder::check_nesting(std::size_t depth) const {
  if (depth > kMaxNesting) fail(fmt::format("nested deeper than the limit of {}", kMaxNesting));
}

void GraphBuilder::check_node_count(std::size_t count) const {
  if (count > kMaxNodes) fail(fmt::format("more than the limit of {} nodes", kMaxNodes));
}

void GraphBuilder::counted_notice(std::string_view text) {
  auto known = counted_notices_.find(text);
  if (known == counted_notices_.end())
    known = counted_notices_.emplace(text, Occurrences{0, line_}).first;
  ++known->second.count;
}

std::optional<NodeId> GraphBuilder::find(const std::string& id) const {
  const auto known = nodes_.find(id);
  return known == nodes_.end() ? std::nullopt : std::optional(known->second);
}

NodeId GraphBuilder::node(const std::string& id) {
  const std::optional<NodeId> known = find(id);
  return known ? *known : declare(id);
}

NodeId GraphBuilder::declare(const std::string& id) {
  if (trim(id).empty()) fail("a node has no name");
  if (id.size() > kMaxNameBytes) {
    fail(fmt::format("the name {} is over the limit of {} bytes", excerpt(id), kMaxNameBytes));
  }
  if (!is_utf8(id)) fail("a name holds a character that does not exist");
  check_node_count(ids_.size() + 1);
  if (!nodes_.emplace(id, ids_.size()).second) {
    fail(fmt::format("two nodes are called {}; rename one", excerpt(id)));
  }
  ids_.push_back(id);
  labels_.emplace_back();
  return ids_.size() - 1;
}

NodeId GraphBuilder::declared(const std::string& id) const {
  if (const std::optional<NodeId> known = find(id)) return *known;
  if (id.empty()) fail("an edge needs both a source and a target");
  fail(fmt::format("an edge names {}, which is not among the file's nodes", excerpt(id)));
}

void GraphBuilder::declare_numbered(std::size_t count) {
  check_node_count(count);
  for (std::size_t number = 1; number <= count; ++number) declare(std::to_string(number));
}

NodeId GraphBuilder::numbered(std::string_view number) const {
  const std::size_t value = parse_count(number).value_or(0);
  if (value < 1 || value > ids_.size()) {
    fail(fmt::format("{} is not a node number from 1 to {}", excerpt(number), ids_.size()));
  }
  return value - 1;
}

void GraphBuilder::label(NodeId node, std::string_view text) {
  std::string name(trim(on_one_line(text)));
  if (name.size() <= kMaxNameBytes && is_utf8(name)) labels_[node] = std::move(name);
}

double GraphBuilder::weight(std::string_view text) const {
  text = trim(text);
  if (text.empty()) return 1;
  if (const auto plain = parse_number(text)) return *plain;
  const auto [with_point, with_comma] = read_numeral(text);
  if (with_point.has_value() != with_comma.has_value())
    return with_point ? *with_point : *with_comma;
  if (options_.unit_weights) return 1;
  fail(fmt::format("the weight {} is not a plain number; write it like 1234.5, {}", excerpt(text),
                   kUnitWeightsHint));
}

void GraphBuilder::edge(NodeId from, NodeId to, double weight, Direction direction) {
  if (from == to) return counted_notice("self-loops were dropped");
  if (weight == 0) return counted_notice("edges of zero weight were dropped");
  if (options_.unit_weights) weight = 1;
  if (weight < 0 || !std::isfinite(weight)) {
    const auto name = [&](NodeId node) {
      return excerpt(labels_[node].empty() ? ids_[node] : labels_[node]);
    };
    fail(fmt::format("the edge from {} to {} has the {} weight {}; make it a positive number, {}",
                     name(from), name(to), weight < 0 ? "negative" : "non-finite", weight,
                     kUnitWeightsHint));
  }
  if (direction != Direction::kBackward) arrows_.push_back({from, to, weight});
  if (direction != Direction::kForward) arrows_.push_back({to, from, weight});
  if (arrows_.size() > kMaxArrows)
    fail(fmt::format("more than the limit of {} arrows", kMaxArrows));
}

void GraphBuilder::entry(NodeId row, NodeId column, double weight) {
  is_matrix_ = true;
  if (options_.matrix_rows == MatrixRows::kListeners) return edge(column, row, weight);
  edge(row, column, weight);
}

std::vector<std::string> GraphBuilder::choose_names() {
  const std::unordered_set<std::string_view> distinct(labels_.begin(), labels_.end());
  if (!distinct.contains("") && distinct.size() == labels_.size()) {
    convention("players are named by their labels");
    return labels_;
  }
  if (distinct.size() > 1 || !distinct.contains("")) {
    notice("players are named by their ids, because some labels are missing or repeated");
  }
  std::vector<std::string> names(ids_.size());
  std::transform(ids_.begin(), ids_.end(), names.begin(), on_one_line);
  return names;
}

void GraphBuilder::check_names(const std::vector<std::string>& sorted) {
  if (const auto twin = std::adjacent_find(sorted.begin(), sorted.end()); twin != sorted.end()) {
    fail_everywhere(fmt::format("two nodes called {} differ only in characters that do not print",
                                excerpt(*twin)));
  }
  std::unordered_map<std::string, std::string_view> by_folded_name;
  for (const std::string& name : sorted) {
    if (trim(name).empty()) fail_everywhere("a node's name has only characters that do not print");
    const auto [other, is_new] = by_folded_name.emplace(lower_case(trim(name)), name);
    if (is_new) continue;
    return notice(fmt::format("{} and {} are two players; spell them alike if they are one",
                              excerpt(other->second), excerpt(name)));
  }
}

void GraphBuilder::merge_parallel_arrows(const std::vector<std::string>& names) {
  // By weight too, so that a sum has the same bits whatever the order of the file's lines.
  std::sort(arrows_.begin(), arrows_.end(), [](const Arrow& a, const Arrow& b) {
    return std::tie(a.sender, a.listener, a.weight) < std::tie(b.sender, b.listener, b.weight);
  });
  std::vector<Arrow> merged;
  std::optional<Arrow> example;
  double total = 0;
  for (const Arrow& arrow : arrows_) {
    total += arrow.weight;
    if (merged.empty() || merged.back().sender != arrow.sender ||
        merged.back().listener != arrow.listener) {
      merged.push_back(arrow);
      continue;
    }
    if (!options_.unit_weights) merged.back().weight += arrow.weight;
    if (!example) example = arrow;
  }
  if (!std::isfinite(total)) {
    fail_everywhere(
        fmt::format("the weights are too large to add up; scale them down, {}", kUnitWeightsHint));
  }
  if (example) {
    notice(fmt::format("parallel edges were merged{} ({} in all, such as {} -> {})",
                       options_.unit_weights ? "" : " and their weights added",
                       arrows_.size() - merged.size(), excerpt(names[example->sender]),
                       excerpt(names[example->listener])));
  }
  arrows_ = std::move(merged);
}

void GraphBuilder::explain_matrix_rows() {
  const MatrixRows rows = options_.matrix_rows;
  if (!is_matrix_) {
    if (rows != MatrixRows::kUnstated) notice("matrix_rows has no effect: this is not a matrix");
  } else if (rows == MatrixRows::kUnstated && !is_symmetric(result_.graph)) {
    notice(
        "the matrix is not symmetric, and its rows were taken as senders: entry (i, j) means that "
        "j hears i. For the paper's a_ij, where i hears j, set `matrix_rows: listeners` "
        "(--matrix-rows listeners)");
  } else {
    convention(rows == MatrixRows::kListeners ? "rows are listeners: entry (i, j) is j -> i"
                                              : "rows are senders: entry (i, j) is i -> j");
  }
}

void GraphBuilder::keep_largest_component() {
  const auto components = strong_components(result_.graph);
  if (components.size() == 1) return;
  const std::vector<PlayerIndex>& kept = components.front();
  notice(fmt::format("largest_component kept {} of {} players, and renumbered them{}", kept.size(),
                     result_.graph.size(),
                     components[1].size() == kept.size()
                         ? "; of the equally large components it took the one with the first name"
                         : ""));
  result_.graph = subgraph(result_.graph, kept);
}

Topology GraphBuilder::finish() && {
  if (ids_.empty()) fail_everywhere("the file has no nodes; list edges such as `a -> b`");
  for (const auto& [text, seen] : counted_notices_) {
    notice(seen.count == 1
               ? fmt::format("{} (one, on line {})", text, seen.first_line)
               : fmt::format("{} ({}, the first on line {})", text, seen.count, seen.first_line));
  }

  std::vector<std::string> names = choose_names();
  std::vector<NodeId> order(names.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](NodeId a, NodeId b) { return naturally_before(names[a], names[b]); });
  std::vector<std::string> sorted;
  std::vector<PlayerIndex> player_of(names.size());
  for (const NodeId node : order) {
    player_of[node] = sorted.size();
    sorted.push_back(std::move(names[node]));
  }
  check_names(sorted);
  for (Arrow& arrow : arrows_) {
    arrow = {player_of[arrow.sender], player_of[arrow.listener], arrow.weight};
  }
  merge_parallel_arrows(sorted);

  result_.graph = Digraph(std::move(sorted), std::move(arrows_));
  explain_matrix_rows();
  if (options_.unit_weights) convention("every arrow has weight 1 (unit_weights)");
  if (options_.largest_component) keep_largest_component();
  return std::move(result_);
}

}  // namespace nashnet
