#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "formats/topology/laplacian.hpp"
#include "formats/topology/topology.hpp"

namespace nashnet {

inline constexpr std::size_t kMaxNameBytes = 1000;

/// A node's place in the order of first mention, which is not yet its place among the players.
using NodeId = std::size_t;

enum class Direction : std::uint8_t { kForward, kBackward, kBoth };

/// The direction of an edge drawn with these arrowheads. A plain line runs both ways.
Direction drawn_direction(bool head_at_source, bool head_at_target);

/// What every reader fills. The rules that hold for all formats live here and nowhere else.
class GraphBuilder {
 public:
  explicit GraphBuilder(TopologyOptions options) : options_(std::move(options)) {}

  [[nodiscard]] std::string file() const { return options_.file.string(); }
  [[nodiscard]] const TopologyOptions& options() const { return options_; }
  /// Errors and counted notices from now on point at this line.
  void at_line(std::size_t line) { line_ = line; }
  [[noreturn]] void fail(std::string_view problem) const;
  void check_nesting(std::size_t depth) const;

  void set_format(std::string_view format) { result_.format = format; }
  void notice(std::string text) { result_.notices.push_back(std::move(text)); }
  void convention(std::string text) { result_.conventions.push_back(std::move(text)); }
  /// A notice that may recur: it is given once, with a count and its first line.
  void counted_notice(std::string_view text);

  /// The node with this id, which is made if it is new. Ids are compared in Unicode's NFC.
  NodeId node(const std::string& id);
  /// For formats that list their nodes: the id must be new to `declare`, and known to `declared`.
  NodeId declare(const std::string& id);
  [[nodiscard]] NodeId declared(const std::string& id) const;
  [[nodiscard]] std::optional<NodeId> find(const std::string& id) const;
  /// Declares the ids 1..count, which become the nodes 0..count-1.
  void declare_numbered(std::size_t count);
  /// The node that `declare_numbered` made for a number.
  [[nodiscard]] NodeId numbered(std::string_view number) const;
  void label(NodeId node, std::string_view text);

  /// The number in `text`, or 1 if it is empty; that gets a notice if other edges have weights.
  [[nodiscard]] double weight(std::string_view text);
  /// Asks for that notice where the weights did not pass through `weight`.
  void expect_weights() { expects_weights_ = true; }
  void edge(NodeId from, NodeId to, double weight, Direction direction = Direction::kForward);
  /// An entry of an adjacency matrix or a Laplacian, which `matrix_rows` turns into an arrow.
  void entry(NodeId row, NodeId column, double weight);

  Topology finish() &&;

 private:
  struct Occurrences {
    std::size_t count = 0;
    std::size_t first_line = 0;
  };

  void check_node_count(std::size_t count) const;
  NodeId respelled(NodeId node, const std::string& id);
  void add_matrix_entries();
  void report_counted_notices();
  std::vector<std::string> choose_names();
  void check_names(const std::vector<std::string>& sorted);
  void merge_parallel_arrows(const std::vector<std::string>& names);
  void add_reverse_arrows();
  void explain_matrix_rows();
  void explain_numbering();
  void keep_largest_component();

  TopologyOptions options_;
  std::size_t line_ = 1;
  std::unordered_map<std::string, NodeId> nodes_;
  std::vector<std::string> ids_;
  std::vector<std::string> labels_;
  std::vector<Arrow> arrows_;
  std::vector<MatrixEntry> entries_;
  bool is_matrix_ = false;
  bool is_laplacian_ = false;
  bool expects_weights_ = false;
  Occurrences missing_weights_;
  std::map<std::string, Occurrences, std::less<>> counted_notices_;
  Topology result_;
};

}  // namespace nashnet
