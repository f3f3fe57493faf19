#include <fmt/core.h>

#include <algorithm>

#include "formats/text/strings.hpp"
#include "formats/text/table.hpp"
#include "formats/topology/columns.hpp"
#include "formats/topology/readers.hpp"

namespace nashnet {
namespace {

/// Splits at commas. A field may be in single or double quotes.
std::vector<std::string_view> split_fields(std::string_view line) {
  std::vector<std::string_view> fields;
  while (fields.size() <= kMaxTableCells) {
    line = trim(line);
    std::size_t end = line.find(',');
    std::string_view field = trim(line.substr(0, end));
    if (line.starts_with('\'') || line.starts_with('"')) {
      // An apostrophe inside a name is not followed by a comma.
      std::size_t close = line.find(line[0], 1);
      const auto ends_field = [&] {
        return close + 1 == line.size() || trim(line.substr(close + 1)).starts_with(',');
      };
      while (close != std::string_view::npos && !ends_field())
        close = line.find(line[0], close + 1);
      field = line.substr(1, close - 1);
      end = line.find(',', close);
    }
    fields.push_back(field);
    if (end == std::string_view::npos) break;
    line.remove_prefix(end + 1);
  }
  return fields;
}

/// The columns of a section, each defined as `name TYPE default VALUE`.
class Section {
 public:
  explicit Section(std::string_view definitions) {
    for (const std::string_view definition : split_fields(definitions)) {
      const std::vector<std::string> words = split_words(lower_case(definition));
      const bool has_default = words.size() > 2 && words[words.size() - 2] == "default";
      if (!words.empty())
        columns_.emplace(words[0], Column{width_, has_default ? words.back() : ""});
      ++width_;
    }
  }

  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] bool has(const std::string& name) const { return columns_.contains(name); }
  [[nodiscard]] std::string_view field(const std::vector<std::string_view>& fields,
                                       const std::string& name) const {
    if (!has(name)) return "";
    const auto& [index, fallback] = columns_.at(name);
    return index < fields.size() && !fields[index].empty() ? fields[index] : fallback;
  }

 private:
  struct Column {
    std::size_t index = 0;
    std::string fallback;
  };
  std::map<std::string, Column> columns_;
  std::size_t width_ = 0;
};

void add_edge(const std::vector<std::string_view>& fields, const Section& section,
              GraphBuilder& builder) {
  if (fields.size() < 2 || fields.size() > section.width()) {
    builder.fail(fmt::format("an edge has {} fields where edgedef> names {}", fields.size(),
                             section.width()));
  }
  const NodeId source = builder.declared(
      std::string(section.has("node1") ? section.field(fields, "node1") : fields[0]));
  const NodeId target = builder.declared(
      std::string(section.has("node2") ? section.field(fields, "node2") : fields[1]));
  const std::string_view directed = section.field(fields, "directed");
  if (directed.empty()) builder.counted_notice("edges that do not say `directed` are both arrows");
  builder.edge(source, target, builder.weight(section.field(fields, "weight")),
               directed.empty() || is_false(directed) ? Direction::kBoth : Direction::kForward);
}

}  // namespace

bool looks_like_gdf(std::string_view text) {
  const std::vector<std::string_view> lines = sample_lines(text);
  return !lines.empty() && lower_case(trim(lines[0])).starts_with("nodedef>");
}

void read_gdf(std::string_view text, GraphBuilder& builder) {
  constexpr std::size_t kKeywordLength = std::string_view("nodedef>").size();
  std::optional<Section> section;
  bool in_edges = false;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trim(take_line(text));
    if (line.empty() || (!section && comment_in(line))) continue;
    builder.at_line(number);
    const std::string keyword = lower_case(line.substr(0, kKeywordLength));
    if (is_one_of(keyword, {"nodedef>", "edgedef>"})) {
      section.emplace(line.substr(kKeywordLength));
      in_edges = keyword == "edgedef>";
    } else if (!section) {
      builder.fail("expected a first line like `nodedef>name VARCHAR`");
    } else if (in_edges) {
      add_edge(split_fields(line), *section, builder);
    } else {
      const std::vector<std::string_view> fields = split_fields(line);
      builder.label(builder.declare(std::string(fields[0])), section->field(fields, "label"));
    }
  }
  if (!in_edges) builder.fail("the file ends before `edgedef>`; is it cut short?");
}

}  // namespace nashnet
