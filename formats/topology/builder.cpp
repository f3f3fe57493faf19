#include "formats/topology/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "core/graph/structure.hpp"
#include "formats/text/numerals.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"
#include "formats/text/unicode.hpp"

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
  const auto known = nodes_.find(to_nfc(id));
  return known == nodes_.end() ? std::nullopt : std::optional(known->second);
}

NodeId GraphBuilder::node(const std::string& id) {
  const std::optional<NodeId> known = find(id);
  return known ? respelled(*known, id) : declare(id);
}

/// A name keeps the file's own bytes, unless the file has it in two forms.
NodeId GraphBuilder::respelled(NodeId node, const std::string& id) {
  if (id == ids_[node]) return node;
  ids_[node] = to_nfc(id);
  counted_notice("names written in two Unicode forms were taken as one name");
  return node;
}

NodeId GraphBuilder::declare(const std::string& id) {
  if (trim(id).empty()) fail("a node has no name");
  if (id.size() > kMaxNameBytes) {
    fail(fmt::format("the name {} is over the limit of {} bytes", excerpt(id), kMaxNameBytes));
  }
  if (!is_utf8(id)) fail("a name holds a character that does not exist");
  check_node_count(ids_.size() + 1);
  if (const auto [known, is_new] = nodes_.emplace(to_nfc(id), ids_.size()); !is_new) {
    if (id != ids_[known->second])
      fail(fmt::format(
          "two nodes are called {}, in different Unicode forms; merge them or rename one",
          excerpt(id)));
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

double GraphBuilder::weight(std::string_view text) {
  text = trim(text);
  if (text.empty()) {
    if (missing_weights_.count++ == 0) missing_weights_.first_line = line_;
    return 1;
  }
  expect_weights();
  if (const auto plain = parse_number(text)) return *plain;
  const Numeral numeral = read_numeral(text);
  if (numeral.is_ambiguous() && options_.data.decimal != DecimalMark::kUnstated) {
    return options_.data.decimal == DecimalMark::kPoint ? *numeral.with_point : *numeral.with_comma;
  }
  const std::optional<double> value = numeral.with_point ? numeral.with_point : numeral.with_comma;
  if (value && !numeral.is_ambiguous()) return *value;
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
  entries_.push_back({row, column, weight, line_});
  if (entries_.size() > kMaxArrows + kMaxNodes)
    fail(fmt::format("more than the limit of {} arrows", kMaxArrows));
}

void GraphBuilder::add_matrix_entries() {
  if (!options_.unit_weights && has_laplacian_signs(entries_)) {
    if (const std::optional<MatrixEntry> entry = unbalanced_entry(entries_, ids_.size())) {
      at_line(entry->line);
      fail(fmt::format(
          "the matrix is negative off its diagonal, as a Laplacian is, but this row does not add "
          "up to 0; correct it, {}",
          kUnitWeightsHint));
    }
    notice(
        "the matrix was read as a Laplacian: the weights are its entries off the diagonal, "
        "negated");
    std::erase_if(entries_, [](const MatrixEntry& entry) { return entry.row == entry.column; });
    for (MatrixEntry& entry : entries_) entry.value = -entry.value;
    is_laplacian_ = true;
  }
  const bool rows_listen = options_.matrix_rows == MatrixRows::kListeners;
  for (const auto& [row, column, value, line] : std::exchange(entries_, {})) {
    at_line(line);
    edge(rows_listen ? column : row, rows_listen ? row : column, value);
  }
}

void GraphBuilder::report_counted_notices() {
  if (expects_weights_ && missing_weights_.count > 0 && !options_.unit_weights) {
    counted_notices_["edges with no weight were given weight 1"] = missing_weights_;
  }
  for (const auto& [text, seen] : counted_notices_) {
    notice(seen.count == 1
               ? fmt::format("{} (one, on line {})", text, seen.first_line)
               : fmt::format("{} ({}, the first on line {})", text, seen.count, seen.first_line));
  }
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
    fail_in(file(), fmt::format("two nodes called {} differ only in characters that do not print",
                                excerpt(*twin)));
  }
  std::unordered_set<std::string> normalized;
  for (const std::string& name : sorted) {
    if (trim(name).empty()) fail_in(file(), "a node's name has only characters that do not print");
    if (normalized.insert(to_nfc(name)).second) continue;
    fail_in(
        file(),
        fmt::format("two nodes are called {}, in different Unicode forms; merge them or rename one",
                    excerpt(name)));
  }
  std::unordered_map<std::string, std::string_view> by_folded_name;
  for (const std::string& name : sorted) {
    std::string folded = to_nfkc_casefold(trim(name));
    if (folded.ends_with('.')) folded.pop_back();
    const auto [other, is_new] = by_folded_name.emplace(std::move(folded), name);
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
    fail_in(file(), fmt::format("the weights are too large to add up; scale them down, {}",
                                kUnitWeightsHint));
  }
  if (example) {
    notice(fmt::format("parallel edges were merged{} ({} in all, such as {} -> {})",
                       options_.unit_weights ? "" : " and their weights added",
                       arrows_.size() - merged.size(), excerpt(names[example->sender]),
                       excerpt(names[example->listener])));
  }
  arrows_ = std::move(merged);
}

/// A pair that the file has in both directions is one edge, so its weight is not doubled.
void GraphBuilder::add_reverse_arrows() {
  const auto ends = [](const Arrow& arrow) { return std::pair(arrow.sender, arrow.listener); };
  std::vector<Arrow> both;
  bool weights_differ = false;
  for (const auto& [sender, listener, weight] : arrows_) {
    const auto reverse = std::ranges::lower_bound(arrows_, std::pair(listener, sender), {}, ends);
    if (reverse != arrows_.end() && ends(*reverse) == std::pair(listener, sender)) {
      both.push_back({sender, listener, std::max(weight, reverse->weight)});
      weights_differ = weights_differ || weight != reverse->weight;
    } else {
      both.insert(both.end(), {{sender, listener, weight}, {listener, sender, weight}});
    }
  }
  if (both.size() > kMaxArrows)
    fail_in(file(), fmt::format("more than the limit of {} arrows", kMaxArrows));
  if (weights_differ)
    notice("undirected: where a -> b and b -> a differ, both got the larger weight");
  convention("every edge is both arrows (undirected)");
  arrows_ = std::move(both);
}

void GraphBuilder::explain_numbering() {
  const std::vector<std::string>& names = result_.graph.names();
  if (!std::ranges::all_of(names,
                           [](const std::string& name) { return parse_count(name).has_value(); }))
    return;
  for (PlayerIndex player = 0; player < names.size(); ++player) {
    if (parse_count(names[player]) == player + 1) continue;
    return notice(
        fmt::format("players are numbered from 1 without gaps, so x[{0}] is node {1}; in a "
                    "formula, x[\"{1}\"] finds it by name",
                    player + 1, names[player]));
  }
}

void GraphBuilder::explain_matrix_rows() {
  const MatrixRows rows = options_.matrix_rows;
  if (!is_matrix_) {
    if (rows != MatrixRows::kUnstated) notice("matrix_rows has no effect: this is not a matrix");
  } else if (rows == MatrixRows::kUnstated && !is_symmetric(result_.graph)) {
    if (is_laplacian_) {
      fail_in(file(),
              "this Laplacian is not symmetric, and sources differ on its direction. Set "
              "`matrix_rows: listeners` (--matrix-rows listeners) if row i lists whom i hears, as "
              "in control papers, or `matrix_rows: senders`, as in NetworkX");
    }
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
  if (ids_.empty()) fail_in(file(), "the file has no nodes; list edges such as `a -> b`");
  add_matrix_entries();
  report_counted_notices();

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
  if (options_.undirected) add_reverse_arrows();

  result_.graph = Digraph(std::move(sorted), std::move(arrows_));
  explain_matrix_rows();
  if (options_.unit_weights) convention("every arrow has weight 1 (unit_weights)");
  if (options_.largest_component) keep_largest_component();
  explain_numbering();
  return std::move(result_);
}

}  // namespace nashnet
