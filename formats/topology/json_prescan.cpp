#include "formats/topology/json_prescan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"

namespace nashnet {
namespace {

/// Each value costs the parser far more memory than it takes in the file.
constexpr std::size_t kMaxJsonValues = kMaxTableCells;

bool is_comment(std::string_view text) { return text.starts_with("//") || text.starts_with('#'); }

std::size_t token_length(std::string_view text) {
  if (is_comment(text)) return text.find('\n');
  const char first = text.front();
  if (first == '"' || first == '\'') {
    std::size_t end = 1;
    while (end < text.size() && text[end] != first) end += text[end] == '\\' ? 2 : 1;
    return end + 1;
  }
  return std::max<std::size_t>(1, text.find_first_of("{}[],:\"# \t\n"));
}

/// The JSON for a token, which may be Python's. `is_key` if a colon follows it.
std::string to_json(std::string_view token, bool is_key) {
  if (is_comment(token)) return "";
  if (token.front() == '"') return std::string(token);
  if (token.size() > 1 && token.front() == '\'' && token.back() == '\'') {
    std::string text = "\"";
    for (std::size_t at = 1; at + 1 < token.size(); ++at) {
      if (token[at] == '"' || (token[at] == '\\' && token[++at] != '\'')) text += '\\';
      text += token[at];
    }
    return text + '"';
  }
  if (token == "None") return "null";
  if (is_one_of(token, {"True", "False"})) return lower_case(token);
  token = without_numpy_type(token);
  const bool needs_quotes = (is_key && parse_number(token)) ||
                            is_one_of(token, {"NaN", "Infinity", "-Infinity", "nan", "inf"});
  return needs_quotes ? fmt::format("\"{}\"", token) : std::string(token);
}

}  // namespace

Prescan prescan(std::string_view text, GraphBuilder& builder) {
  Prescan result;
  std::string last_string;
  std::vector<std::size_t>* list = nullptr;
  std::string top_key;
  std::size_t list_depth = 0;
  std::size_t depth = 0;
  std::size_t values = 0;
  for (std::size_t line = 1; !text.empty(); builder.at_line(line)) {
    const std::string_view token = text.substr(0, token_length(text));
    text.remove_prefix(token.size());
    const char first = token.front();
    std::string json = to_json(token, text.starts_with(':'));
    result.text += json;
    if (first == '\n') ++line;
    if (json.starts_with('"')) last_string = std::move(json);
    if (first == ':' && depth == 1) {
      const auto [entry, is_new] = result.lines.try_emplace(last_string);
      if (!is_new) builder.fail(fmt::format("the key {} is given twice", excerpt(last_string)));
      top_key = last_string;
      list = &entry->second;
      list_depth = 2;
    }
    if (first == ':' && depth == 2 && top_key == "\"elements\"") {
      list = &result.lines[last_string];
      list_depth = 3;
    }
    if (first == '{' && depth == list_depth && list != nullptr) list->push_back(line);
    if (first == '{' || first == '[') builder.check_nesting(++depth);
    if ((first == '}' || first == ']') && depth > 0) --depth;
    if ((first == ',' || first == '{' || first == '[') && ++values > kMaxJsonValues) {
      builder.fail(fmt::format("more than the limit of {} JSON values", kMaxJsonValues));
    }
  }
  return result;
}

}  // namespace nashnet
