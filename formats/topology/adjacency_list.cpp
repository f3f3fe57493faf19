#include <algorithm>

#include "formats/text/numerals.hpp"
#include "formats/topology/readers.hpp"
#include "formats/topology/word_lines.hpp"

namespace nashnet {
namespace {

std::string listed_name(std::string_view name) {
  name = without_numpy_type(trim(name));
  const bool is_quoted =
      name.size() > 1 && name.front() == name.back() && name.find_first_of("'\"") == 0;
  return std::string(is_quoted ? name.substr(1, name.size() - 2) : name);
}

/// Whether a line is `name: ...`, rather than a row whose cells hold colons, like `host:80 b`.
bool has_sender_and_colon(std::string_view line) {
  line = trim(line);
  const std::size_t colon = line.find(':');
  if (colon == 0 || colon == kNotFound || line.find_first_of(",;\t|{") < colon) return false;
  if (line.find(':', colon + 1) != kNotFound ||
      std::ranges::count(line.substr(0, colon), '"') % 2 != 0)
    return false;
  return colon + 1 == line.size() || line[colon + 1] == ' ' || line[colon + 1] == '\t' ||
         parse_count(line.substr(0, colon));
}

bool is_python_dict(std::string_view text) {
  text = trim(text);
  const std::size_t colon = text.find(':');
  if (!text.starts_with('{') || colon == kNotFound) return false;
  const std::string_view key = trim(text.substr(1, colon - 1));
  const bool is_python_key =
      parse_count(key) ||
      (key.starts_with('\'') && !is_one_of(key, {"'nodes'", "'links'", "'edges'"}));
  return is_python_key && trim(text.substr(colon + 1)).starts_with('[');
}

/// `entry` is `a: b c`, `a: b, c` or `a: [b, c]`. Names have spaces only if commas separate them.
void add_listeners(std::string_view entry, bool has_commas, GraphBuilder& builder) {
  const std::size_t colon = entry.find(':');
  if (colon == kNotFound || entry.find(':', colon + 1) != kNotFound) {
    builder.fail("expected a sender, a colon and its listeners, such as `1: 2 3`");
  }
  const NodeId sender = builder.node(listed_name(entry.substr(0, colon)));
  std::string_view rest = trim(entry.substr(colon + 1));
  if (rest.ends_with(',') || rest.ends_with(';')) rest.remove_suffix(1);
  if (rest.size() > 1 && rest.find_first_of("[{") == 0 &&
      rest.find_first_of("]}") == rest.size() - 1) {
    rest = trim(rest.substr(1, rest.size() - 2));
  }
  while (!rest.empty()) {
    const std::size_t end = std::min(rest.find_first_of(has_commas ? "," : " \t"), rest.size());
    const std::string name = listed_name(rest.substr(0, end));
    if (name.find_first_of("()[]{};\"") != kNotFound || (is_numeral(name) && !parse_count(name))) {
      builder.fail("expected a listener's name, but found " + excerpt(name) +
                   "; for weights, write `a -> b 0.5`");
    }
    builder.edge(sender, builder.node(name), 1);
    rest = trim(rest.substr(std::min(end + 1, rest.size())));
  }
}

void read_python_dict(std::string_view text, GraphBuilder& builder) {
  LineFinder lines(text);
  std::size_t at = text.find('{') + 1;
  for (std::size_t end = text.find(']'); end != kNotFound; end = text.find(']', at)) {
    at = text.find_first_not_of(", \t\n", at);
    builder.at_line(lines.line_at(at));
    add_listeners(text.substr(at, end + 1 - at), true, builder);
    at = end + 1;
  }
  std::string_view rest = trim(text.substr(at));
  if (rest.starts_with(',')) rest = trim(rest.substr(1));
  if (rest != "}") builder.fail("expected `}` after the last list; is the file cut short?");
}

void read_colon_list(std::string_view text, GraphBuilder& builder) {
  const std::vector<std::string_view> sample = sample_lines(text);
  const bool has_commas = std::ranges::any_of(sample, [](std::string_view line) {
    return has_sender_and_colon(line) && line.find(',') < trim(line).size() - 1;
  });
  bool has_started = false;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = trim(take_line(text));
    if (line.empty() || comment_in(line)) continue;
    line = line.substr(0, line.find(" # "));
    builder.at_line(number);
    has_started = has_started || has_sender_and_colon(line);
    if (has_started) {
      add_listeners(line, has_commas, builder);
    } else {
      builder.counted_notice("lines above the edges were skipped as titles");
    }
  }
}

}  // namespace

// NetworkX's write_adjlist begins with the command line, the time and the graph's name.
bool looks_like_adjacency_list(std::string_view text) {
  return take_line(text).starts_with('#') && take_line(text).starts_with("# GMT ");
}

bool looks_like_colon_list(std::string_view text) {
  if (trim(text).starts_with('{')) return is_python_dict(text);
  const std::vector<std::string_view> lines = sample_lines(text);
  const auto matches = std::ranges::count_if(lines, has_sender_and_colon);
  return matches > 1 && 2 * matches > std::ssize(lines) && has_sender_and_colon(lines.back());
}

void read_adjacency_list(std::string_view text, GraphBuilder& builder) {
  builder.convention("each line names a sender and then its listeners");
  if (is_python_dict(text)) return read_python_dict(text, builder);
  if (!looks_like_adjacency_list(text) && looks_like_colon_list(text))
    return read_colon_list(text, builder);
  WordLines lines(text, builder);
  for (auto words = lines.next(); !words.empty(); words = lines.next()) {
    const NodeId sender = builder.node(words[0]);
    for (std::size_t k = 1; k < words.size(); ++k) {
      if (words[k].starts_with('{')) {
        builder.fail("a multiline adjacency list is not read; save the graph with write_edgelist");
      }
      builder.edge(sender, builder.node(words[k]), 1);
    }
  }
}

}  // namespace nashnet
