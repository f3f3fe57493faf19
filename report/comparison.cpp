#include "report/comparison.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "report/documents.hpp"
#include "report/page.hpp"
#include "report/run_files.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

/// As many as the page has colours for.
constexpr std::size_t kMaxRuns = 10;

void check_format(const std::filesystem::path& file, std::string_view document) {
  const std::optional<int> format = format_of(document);
  if (!format) {
    throw InputError(
        fmt::format("{} is damaged or was not written by nashnet; repeat the run", file.string()));
  }
  if (*format != run_files::kFormat) {
    throw InputError(fmt::format("{} has format {}, not {}; draw it with the nashnet that wrote it",
                                 file.string(), *format, run_files::kFormat));
  }
}

void check_run(const std::filesystem::path& folder) {
  const std::optional<std::string> description = read_bytes(folder / run_files::kDescription);
  if (!description) {
    throw InputError(fmt::format(
        "{} is not the folder of a run: it has no {}. Name a folder that `nashnet run` wrote",
        folder.string(), run_files::kDescription));
  }
  check_format(folder / run_files::kDescription, *description);
  if (const std::optional<std::string> result = read_bytes(folder / run_files::kResult)) {
    check_format(folder / run_files::kResult, *result);
  }
}

/// An earlier report may be replaced; a device, a pipe or a run's data may not.
void check_replaceable(const std::filesystem::path& file) {
  std::error_code absent;
  if (!std::filesystem::exists(file, absent)) return;
  if (!std::filesystem::is_regular_file(file, absent)) {
    throw InputError(
        fmt::format("{} is not a file; give --out a name such as report.html", file.string()));
  }
  const bool is_page = file.extension() == ".html" || file.extension() == ".htm";
  if (!is_page && std::filesystem::file_size(file, absent) > 0) {
    throw InputError(fmt::format(
        "the report would replace {}; give --out a name that ends in .html", file.string()));
  }
}

}  // namespace

std::filesystem::path write_report(const std::vector<std::filesystem::path>& runs,
                                   const std::optional<std::filesystem::path>& out) {
  if (runs.empty() || runs.size() > kMaxRuns) {
    throw InputError(
        fmt::format("a report shows 1 to {} runs, but {} were named", kMaxRuns, runs.size()));
  }
  for (const std::filesystem::path& run : runs) check_run(run);
  std::filesystem::path file =
      out.value_or(runs.size() == 1 ? runs.front() / run_files::kReport : "comparison.html");
  check_replaceable(file);
  try {
    write_atomically(file, page_html(runs));
  } catch (const RunError& error) {
    throw InputError(fmt::format("{}; choose another place with --out", error.what()));
  }
  return file;
}

}  // namespace nashnet
