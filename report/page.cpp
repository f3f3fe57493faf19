#include "report/page.hpp"

#include <fmt/core.h>

#include "report/documents.hpp"
#include "report/run_files.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

constexpr std::string_view kDataSlot = "{{runs}}";

std::string run_json(const std::filesystem::path& folder) {
  std::string json = R"({"name":)" + json_string(run_name(folder));
  for (const std::string_view file : run_files::kDrawn) {
    std::optional<std::string> text;
    if (file == run_files::kResult) text = read_bytes(folder / run_files::kOverview);
    if (!text) text = read_bytes(folder / file);
    json += fmt::format(R"(,"{}":{})", file, json_string(text.value_or("")));
  }
  return json + '}';
}

/// Only "<" can end a script element or begin markup, and JSON has another way to spell it.
void append_inert(std::string& page, std::string_view json) {
  for (std::size_t at = json.find('<'); at != std::string_view::npos; at = json.find('<')) {
    page.append(json.substr(0, at)).append("\\u003c");
    json.remove_prefix(at + 1);
  }
  page += json;
}

}  // namespace

std::string run_name(const std::filesystem::path& folder) {
  return (std::filesystem::absolute(folder) / "").lexically_normal().parent_path().filename();
}

std::string page_html(std::span<const std::filesystem::path> runs) {
  std::vector<std::string> entries;
  for (const std::filesystem::path& run : runs) entries.push_back(run_json(run));
  return page_with(entries);
}

std::string page_with(std::span<const std::string> entries) {
  const std::string_view source = page_template();
  const std::size_t slot = source.find(kDataSlot);
  std::string page(source.substr(0, slot));
  for (const std::string& entry : entries) {
    if (&entry != &entries.front()) page += ',';
    append_inert(page, entry);
  }
  page += source.substr(slot + kDataSlot.size());
  return page;
}

}  // namespace nashnet
