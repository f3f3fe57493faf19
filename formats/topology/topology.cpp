#include "formats/topology/topology.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/graph/structure.hpp"
#include "formats/binary/archive.hpp"
#include "formats/binary/binary_file.hpp"
#include "formats/binary/mat_file.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"
#include "formats/topology/readers.hpp"
#include "formats/topology/tables.hpp"

namespace nashnet {
namespace {

/// Room for the DOT file of the largest graph.
constexpr std::size_t kMaxTopologyBytes = std::size_t{160} << 20U;

struct Format {
  std::string_view name;
  std::array<std::string_view, 3> aliases;
  std::array<std::string_view, 2> extensions;
  bool (*detect)(std::string_view);
  void (*read)(std::string_view, GraphBuilder&);
};

constexpr std::array<Format, 15> kFormats{{
    {"mtx", {"matrixmarket", "mm"}, {".mtx"}, looks_like_matrix_market, read_matrix_market},
    {"gexf", {}, {".gexf"}, looks_like_gexf, read_gexf},
    {"graphml", {"xml"}, {".graphml"}, looks_like_graphml, read_graphml},
    {"dot", {"gv", "graphviz"}, {".dot", ".gv"}, looks_like_dot, read_dot},
    {"json", {"nodelink", "cytoscape", "cyjs"}, {}, looks_like_node_link, read_node_link},
    {"pajek", {"net"}, {".paj"}, looks_like_pajek, read_pajek},
    {"gml", {}, {".gml"}, looks_like_gml, read_gml},
    {"adjlist", {"adjacencylist"}, {".adjlist"}, looks_like_adjacency_list, read_adjacency_list},
    {"gdf", {}, {".gdf"}, looks_like_gdf, read_gdf},
    {"dl", {"ucinet"}, {".dl"}, looks_like_ucinet_dl, read_ucinet_dl},
    {"matpower", {}, {}, looks_like_matpower, read_matpower},
    {"tntp", {}, {".tntp"}, looks_like_tntp, read_tntp},
    {"tgf", {}, {".tgf"}, looks_like_tgf, read_tgf},
    {"edges", {"edgelist"}, {}, nullptr, read_edges},
    {"matrix", {"adjacency", "adjacencymatrix"}, {}, nullptr, read_matrix},
}};

/// Names its format itself, once it has seen the rows.
constexpr Format kTable{"", {}, {}, nullptr, read_edges_or_matrix};

bool lists(std::span<const std::string_view> words, std::string_view word) {
  return !word.empty() && std::find(words.begin(), words.end(), word) != words.end();
}

const Format& format_named(const TopologyOptions& options) {
  std::string wanted = lower_case(options.format);
  std::erase_if(wanted, [](char letter) { return !is_letter(letter); });
  if (is_one_of(wanted, {"csv", "tsv", "xlsx", "npy", "npz", "mat"})) return kTable;
  std::string known;
  for (const Format& format : kFormats) {
    if (format.name == wanted || lists(format.aliases, wanted)) return format;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", format.name);
  }
  throw InputError(fmt::format("{}: {} is not a topology format; choose one of {}",
                               options.file.string(), excerpt(options.format), known));
}

// Content comes before the extension, which is often wrong; the extension still picks the reader
// that can say what is wrong with a damaged file.
const Format& choose_format(std::string_view text, const TopologyOptions& options) {
  if (!is_one_of(options.format, {"", "auto"})) return format_named(options);
  for (const Format& format : kFormats) {
    if (format.detect != nullptr && format.detect(text)) return format;
  }
  const std::filesystem::path name = lower_case(options.file.filename().string());
  const std::string extension = (name.extension() == ".gz" ? name.stem() : name).extension();
  for (const Format& format : kFormats) {
    if (lists(format.extensions, extension)) return format;
  }
  return kTable;
}

void read_binary_data(BinaryData data, GraphBuilder& builder) {
  const TopologyOptions& options = builder.options();
  const std::string_view stated =
      is_one_of(options.format, {"", "auto"}) ? "" : format_named(options).name;
  if (!is_one_of(stated, {"", "edges", "matrix"})) {
    fail_in(builder.file(),
            fmt::format("this is a binary .{} file, so `format` is edges or matrix", data.format));
  }
  const TableKind kind = stated.empty()      ? TableKind::kUnknown
                         : stated == "edges" ? TableKind::kEdges
                                             : TableKind::kMatrix;
  if (Table* table = std::get_if<Table>(&data.content)) {
    read_cells(std::move(*table), kind, builder);
  } else {
    read_array(std::get<NumericArray>(data.content), kind, builder);
  }
  builder.set_format(data.format);
}

std::string some_names(const Digraph& graph, const std::vector<PlayerIndex>& players) {
  constexpr std::size_t kShown = 5;
  std::string text;
  for (std::size_t k = 0; k < std::min(players.size(), kShown); ++k) {
    text += (k == 0 ? "" : ", ") + excerpt(graph.names()[players[k]]);
  }
  return players.size() > kShown ? fmt::format("{} and {} more", text, players.size() - kShown)
                                 : text;
}

/// The players to whom no path leads from `start`.
std::vector<PlayerIndex> unreached_from(const Digraph& graph, PlayerIndex start) {
  std::vector<bool> reached(graph.size());
  reached[start] = true;
  for (std::vector<PlayerIndex> open{start}; !open.empty();) {
    const PlayerIndex sender = open.back();
    open.pop_back();
    for (const PlayerIndex listener : graph.listeners(sender)) {
      if (!reached[listener]) open.push_back(listener);
      reached[listener] = true;
    }
  }
  std::vector<PlayerIndex> unreached;
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    if (!reached[player]) unreached.push_back(player);
  }
  return unreached;
}

}  // namespace

Topology parse_topology(std::string bytes, const TopologyOptions& options) {
  GraphBuilder builder(options);
  bytes = gunzip_if_needed(std::move(bytes), kMaxDataBytes, builder.file());
  if (has_mat_signature(bytes) && is_one_of(options.data.variable, {"", "mpc"}) &&
      read_matpower_binary(bytes, builder)) {
    return std::move(builder).finish();
  }
  if (std::optional<BinaryData> data = read_binary(bytes, options.file, options.data)) {
    read_binary_data(std::move(*data), builder);
    return std::move(builder).finish();
  }
  const DecodedText decoded = decode_text(std::move(bytes), builder.file());
  if (decoded.guessed_code_page) {
    builder.notice(
        "the file is not Unicode and was read as Windows-1252; if names look wrong, "
        "save it as UTF-8");
  }
  const Format& format = choose_format(decoded.text, options);
  builder.set_format(format.name);
  format.read(decoded.text, builder);
  return std::move(builder).finish();
}

Topology read_topology(const TopologyOptions& options) {
  return parse_topology(read_at_most(options.file, kMaxTopologyBytes), options);
}

std::string connectivity_problem(const Digraph& graph) {
  const auto components = strong_components(graph);
  if (components.size() <= 1) return "";
  // If the largest component reaches everyone, then nobody outside it can reach it.
  PlayerIndex start = components[0].front();
  if (unreached_from(graph, start).empty()) start = components[1].front();
  return fmt::format(
      "{} cannot reach {}. Add arrows (a -> b means that b hears a), or keep the largest "
      "component, {} of {} players, with `largest_component: true` (--largest-component)",
      excerpt(graph.names()[start]), some_names(graph, unreached_from(graph, start)),
      components[0].size(), graph.size());
}

void require_strongly_connected(const Digraph& graph, const std::filesystem::path& file) {
  const std::string problem = connectivity_problem(graph);
  if (problem.empty()) return;
  throw InputError(
      fmt::format("{}: the graph is not strongly connected: {}", file.string(), problem));
}

}  // namespace nashnet
