#include "report/sweep.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "report/documents.hpp"
#include "report/page.hpp"
#include "report/run_files.hpp"
#include "report/text.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

using SweepJson = nlohmann::ordered_json;

std::string json_text(const SweepJson& json, int indent) {
  return json.dump(indent, ' ', false, SweepJson::error_handler_t::replace);
}

/// A value that JSON can spell, such as a number, stays what it is. Any other is text.
SweepJson typed_value(const std::string& value) {
  SweepJson parsed = SweepJson::parse(value, nullptr, /*allow_exceptions=*/false);
  return parsed.is_discarded() ? SweepJson(value) : parsed;
}

/// A spreadsheet would take some text for a formula.
std::string inert_cell(const std::string& text) {
  const bool is_formula = text.find_first_of("=+-@\t\r") == 0 && !typed_value(text).is_number();
  return csv_cell(is_formula ? '\'' + text : text);
}

std::string sweep_csv(std::span<const ComparedRun> runs) {
  std::string csv;
  for (const Setting& setting : runs.front().settings) csv += inert_cell(setting.key) + ',';
  csv += "status,rounds,messages,bytes,seconds,error_estimate,folder,message\n";
  for (const auto& [settings, summary, folder] : runs) {
    for (const Setting& setting : settings) csv += inert_cell(setting.value) + ',';
    csv += fmt::format("{},{},{},{},{:.6f},{},{},{}\n", to_string(summary.status), summary.rounds,
                       summary.traffic.messages, summary.traffic.bytes, summary.elapsed.count(),
                       exact_number(summary.error_estimate), folder.filename().string(),
                       inert_cell(printable(summary.message)));
  }
  return csv;
}

/// Of each run, the page needs only the trace and a row of the table.
std::string sweep_page(std::span<const ComparedRun> runs) {
  std::vector<std::string> entries;
  for (const auto& [settings, summary, folder] : runs) {
    SweepJson varied = SweepJson::array();
    for (const auto& [key, value] : settings) varied.push_back(SweepJson::array({key, value}));
    const auto trace = folder.empty() ? std::nullopt : read_bytes(folder / run_files::kTrace);
    entries.push_back(json_text({{"varied", varied},
                                 {"folder", folder.filename().string()},
                                 {"status", to_string(summary.status)},
                                 {"message", summary.message},
                                 {"rounds", summary.rounds},
                                 {"messages", summary.traffic.messages},
                                 {"bytes", summary.traffic.bytes},
                                 {"seconds", summary.elapsed.count()},
                                 {"trace", trace.value_or("")}},
                                -1));
  }
  return page_with(entries);
}

}  // namespace

std::string sweep_text(std::span<const ComparedRun> runs) {
  std::vector<Column> columns;
  for (const Setting& setting : runs.front().settings) columns.push_back({printable(setting.key)});
  for (const char* heading : {"status", "rounds", "messages", "bytes", "seconds"}) {
    columns.push_back({heading});
  }
  std::string reasons;
  for (const auto& [settings, summary, folder] : runs) {
    auto column = columns.begin();
    std::string label;
    for (const auto& [key, value] : settings) {
      (column++)->push_back(printable(value));
      label += fmt::format("{}{}={}", label.empty() ? "" : " ", key, value);
    }
    for (const std::string& cell :
         {std::string(to_string(summary.status)), std::to_string(summary.rounds),
          std::to_string(summary.traffic.messages), std::to_string(summary.traffic.bytes),
          fmt::format("{:.2f}", summary.elapsed.count())}) {
      (column++)->push_back(cell);
    }
    if (summary.status != Status::kConverged && summary.status != Status::kCompleted) {
      reasons += fmt::format("\n{}: {}", printable(label), printable(summary.message));
    }
  }
  return table_text(columns) + reasons;
}

std::string sweep_json(std::span<const ComparedRun> runs) {
  SweepJson list = SweepJson::array();
  for (const auto& [settings, summary, folder] : runs) {
    SweepJson varied = SweepJson::object();
    for (const auto& [key, value] : settings) varied[key] = typed_value(value);
    list.push_back({{"settings", varied},
                    {"folder", folder.empty() ? SweepJson() : SweepJson(folder.string())},
                    {"result", SweepJson::parse(summary_json(summary))}});
  }
  return json_text(list, 2) + '\n';
}

void write_sweep(const std::filesystem::path& folder, std::span<const ComparedRun> runs) {
  write_atomically(folder / "comparison.csv", sweep_csv(runs));
  write_atomically(folder / "comparison.json", sweep_json(runs));
  write_atomically(folder / run_files::kReport, sweep_page(runs));
}

}  // namespace nashnet
