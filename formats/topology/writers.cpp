#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "formats/text/strings.hpp"
#include "formats/text/table_layout.hpp"
#include "formats/topology/dot_lexer.hpp"
#include "formats/topology/topology.hpp"

namespace nashnet {
namespace {

/// Digits alone, or a letter followed by letters, digits and underscores.
bool is_plain(const std::string& name) {
  const auto in_word = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
  return parse_count(name) ||
         (is_letter(name[0]) && std::all_of(name.begin(), name.end(), in_word));
}

std::string dot_id(const std::string& name) {
  if (is_plain(name) && !is_dot_keyword(name)) return name;
  std::string id = "\"";
  for (const char letter : name) {
    if (letter == '"' || letter == '\\') id += '\\';
    id += letter;
  }
  return id + '"';
}

std::string table_cell(const std::string& name) {
  if (is_plain(name)) return name;
  if (trim(name) != name) {
    throw InputError(fmt::format(
        "an edge list would lose the spaces around the name {}; convert to DOT", excerpt(name)));
  }
  if (without_numpy_type(name) != name || is_spreadsheet_error(name)) {
    throw InputError(
        fmt::format("in an edge list, {} would not be a name; convert to DOT", excerpt(name)));
  }
  std::string cell = "\"";
  for (const char letter : name) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

/// Where all names are whole numbers, an edge list's 1.0 is read as 1.
void require_no_float_names(const std::vector<std::string>& names) {
  const auto pointed = std::ranges::find_if(
      names, [](const std::string& name) { return name.find('.') != std::string::npos; });
  if (pointed == names.end() || !std::ranges::all_of(names, is_whole_number)) return;
  throw InputError(
      fmt::format("in an edge list, {} would lose its point; convert to DOT", excerpt(*pointed)));
}

bool is_isolated(const Digraph& graph, PlayerIndex player) {
  return graph.listeners(player).empty() && graph.in_neighbours(player).empty();
}

}  // namespace

std::string to_dot(const Digraph& graph) {
  const auto id = [&](PlayerIndex player) { return dot_id(graph.names()[player]); };
  std::string text = "// a -> b means that b hears a.\ndigraph {\n";
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    if (is_isolated(graph, player)) text += fmt::format("  {};\n", id(player));
  }
  for (const auto& [sender, listener, weight] : graph.arrows()) {
    text += fmt::format("  {} -> {}{};\n", id(sender), id(listener),
                        weight == 1 ? "" : fmt::format(" [weight=\"{}\"]", weight));
  }
  return text + "}\n";
}

std::string to_edge_list(const Digraph& graph) {
  require_no_float_names(graph.names());
  const auto cell = [&](PlayerIndex player) { return table_cell(graph.names()[player]); };
  std::string text = "# sender\tlistener\tweight\n";
  for (PlayerIndex player = 0; player < graph.size(); ++player) {
    if (is_isolated(graph, player)) text += fmt::format("{0}\t{0}\t1\n", cell(player));
  }
  for (const auto& [sender, listener, weight] : graph.arrows()) {
    text += fmt::format("{}\t{}\t{}\n", cell(sender), cell(listener), weight);
  }
  return text;
}

}  // namespace nashnet
