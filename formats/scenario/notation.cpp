#include "formats/scenario/notation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"

namespace nashnet {
namespace {

/// Whether a sign has a space before it and none after it, outside brackets and after an operand.
/// MATLAB starts a new entry there.
bool has_detached_sign(std::string_view text) {
  int depth = 0;
  for (std::size_t at = 0; at + 1 < text.size(); ++at) {
    if (text[at] == '(' || text[at] == '[') ++depth;
    if (text[at] == ')' || text[at] == ']') --depth;
    if (depth > 0 || at < 2 || (text[at] != '-' && text[at] != '+') || text[at - 1] != ' ' ||
        text[at + 1] == ' ')
      continue;
    const std::string_view before = trim(text.substr(0, at));
    if (!before.empty() && std::string_view("+-*/^").find(before.back()) == kNotFound) return true;
  }
  return false;
}

/// The rows of `1 2; 3 4`; none unless the text is two or more numbers and nothing else.
std::vector<std::vector<std::string>> spaced_numbers(std::string_view text) {
  if (text.find_first_of(" ;") == kNotFound) return {};
  std::vector<std::vector<std::string>> rows;
  for (const std::string& row : split_cells(text, ';')) {
    std::vector<std::string> words = split_words(row);
    if (!std::ranges::all_of(
            words, [](const std::string& word) { return parse_number(word).has_value(); }))
      return {};
    if (!words.empty()) rows.push_back(std::move(words));
  }
  if (rows.size() == 1 && rows[0].size() == 1) rows.clear();
  return rows;
}

Node list_like(const Node& model, const std::vector<std::string>& texts) {
  Node list{.kind = Node::Kind::kList,
            .origin = model.origin,
            .offset = model.offset,
            .value_offset = model.value_offset};
  const Node blank = list;
  for (const std::string& text : texts) list.children.emplace_back(blank).set_text(text);
  return list;
}

/// YAML folds a line break into a space, and with it the end of a MATLAB row.
bool has_row_without_semicolon(const Node& scalar) {
  std::string_view source = std::string_view{scalar.origin->text}.substr(
      std::min(scalar.value_offset, scalar.origin->text.size()));
  source = trim(source.substr(0, source.find(']')));
  while (source.find('\n') != kNotFound) {
    if (!trim(take_line(source)).ends_with(';')) return true;
  }
  return false;
}

void split_lists_in(const Field& field) {
  if (field.is_map()) {
    for (const Field& entry : field.entries()) split_lists_in(entry);
  }
  if (!field.is_list()) return;
  const std::vector<Field> items = field.items();
  for (const Field& item : items) {
    split_lists_in(item);
    if (!item.is_scalar()) continue;
    const auto rows = spaced_numbers(item.text());
    if (rows.empty() && (items.size() > 1 || !has_detached_sign(item.text()))) continue;
    if (rows.empty() || items.size() > 1 || has_row_without_semicolon(item.node())) {
      item.fail(
          fmt::format("{} could be one entry or several; put commas between entries and [ ] around "
                      "each row, or write a difference as a - b",
                      excerpt(item.text())));
    }
    std::vector<Node> entries;
    for (const std::vector<std::string>& row : rows) {
      Node list = list_like(item.node(), row);
      entries.push_back(row.size() == 1 ? std::move(list.children[0]) : std::move(list));
    }
    field.node().children =
        entries.size() == 1 ? std::move(entries[0].children) : std::move(entries);
  }
}

void replace_nulls_in(Node& bound, const char* infinity) {
  if (bound.find("file") != nullptr) return;
  for (Node& entry : bound.children) {
    if (entry.kind == Node::Kind::kNull) entry.set_text(infinity);
    replace_nulls_in(entry, infinity);
  }
}

std::vector<Field> players_of(const Field& game) {
  return game["players"].is_map() ? game["players"].entries() : std::vector<Field>();
}

}  // namespace

void split_spaced_lists(const Field& game) {
  split_lists_in(game["parameters"]);
  for (const char* key : {"size", "lower", "upper", "start"}) {
    split_lists_in(game[key]);
    for (const Field& player : players_of(game)) split_lists_in(player[key]);
  }
}

void replace_null_bounds(const Field& game, std::vector<std::string>& notices) {
  for (const auto& [key, infinity] : {std::pair{"lower", "-.inf"}, std::pair{"upper", ".inf"}}) {
    if (game[key]) replace_nulls_in(game[key].node(), infinity);
    for (const Field& player : players_of(game)) {
      Node* bound = player.node().find(key);
      if (bound == nullptr) continue;
      if (bound->kind != Node::Kind::kNull) {
        replace_nulls_in(*bound, infinity);
      } else if (!bound->origin->is_file) {
        player.node().erase(key);  // On the command line, null unsets a key.
      } else if (game[key]) {
        bound->set_text(infinity);
        notices.push_back(
            fmt::format("player {0} has no {1} bound, because its own is null; leave that key out "
                        "to use game.{1}",
                        excerpt(player.key()), key));
      }
    }
  }
}

}  // namespace nashnet
