#include "formats/topology/json_prescan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"

namespace nashnet {
namespace {

/// Each value costs the parser far more memory than it takes in the file.
constexpr std::size_t kMaxJsonValues = kMaxTableCells;

std::size_t token_length(std::string_view text) {
  for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
    if (text.starts_with(word)) return word.size();
  }
  if (!text.starts_with('"')) return 1;
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return std::min(end + 1, text.size());
}

}  // namespace

Prescan prescan(std::string_view text, GraphBuilder& builder) {
  Prescan result;
  std::string_view last_string;
  std::vector<std::size_t>* list = nullptr;
  std::string_view top_key;
  std::size_t list_depth = 0;
  std::size_t depth = 0;
  std::size_t values = 0;
  for (std::size_t line = 1; !text.empty(); builder.at_line(line)) {
    const std::string_view token = text.substr(0, token_length(text));
    text.remove_prefix(token.size());
    const char first = token.front();
    result.text += first != '"' && token.size() > 1 ? fmt::format("\"{}\"", token) : token;
    if (first == '\n') ++line;
    if (first == '"') last_string = token;
    if (first == ':' && depth == 1) {
      const auto [entry, is_new] = result.lines.try_emplace(std::string(last_string));
      if (!is_new) builder.fail(fmt::format("the key {} is given twice", excerpt(last_string)));
      top_key = last_string;
      list = &entry->second;
      list_depth = 2;
    }
    if (first == ':' && depth == 2 && top_key == "\"elements\"") {
      list = &result.lines[std::string(last_string)];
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
