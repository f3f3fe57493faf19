#include "report/journal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <system_error>
#include <utility>

#include "core/error.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

constexpr Round kCellBudget = 200'000;
constexpr Round kMinRows = 32;
constexpr Round kMaxRows = 2048;
/// Past its budget A, a journal takes one row in every round * kThinning / A rounds.
constexpr Round kThinning = 8;

std::optional<Round> round_of(std::string_view row) {
  row.remove_prefix(std::min(row.find_first_of("0123456789"), row.size()));
  Round round = 0;
  if (std::from_chars(row.begin(), row.end(), round).ec != std::errc{}) return std::nullopt;
  return round;
}

}  // namespace

Journal::Journal(std::filesystem::path file, const Shape& shape, std::optional<Round> resume_from)
    : file_(std::move(file)),
      budget_(std::clamp(kCellBudget / static_cast<Round>(shape.cells), kMinRows, kMaxRows)) {
  const bool has_header = !shape.header.empty();
  std::string content = has_header ? shape.header + '\n' : "";
  if (resume_from) content += surviving_rows(has_header, *resume_from);
  write_atomically(file_, content);
  stream_.open(file_, std::ios::binary | std::ios::app);
}

void Journal::offer(Round round, Row row) {
  latest_ = round;
  held_ = std::move(row);
  if (admits(round)) finish();
}

void Journal::finish() {
  if (!held_) return;
  stream_ << std::exchange(held_, nullptr)() + '\n' << std::flush;
  if (!stream_) {
    throw RunError(
        fmt::format("cannot write {}: {}", file_.string(), std::generic_category().message(errno)));
  }
  ++rows_;
  written_ = latest_.value_or(0);
}

std::string Journal::surviving_rows(bool has_header, Round last_round) {
  std::ifstream earlier(file_, std::ios::binary);
  std::string kept;
  std::string row;
  if (has_header) std::getline(earlier, row);
  // A row that ends with the file, not with a line end, was torn by the crash.
  while (std::getline(earlier, row) && !earlier.eof()) {
    const std::optional<Round> round = round_of(row);
    if (!round || *round > last_round) continue;
    kept += row + '\n';
    ++rows_;
    latest_ = written_ = *round;
  }
  return kept;
}

bool Journal::admits(Round round) const {
  return rows_ < budget_ || round - written_ > round / (budget_ / kThinning);
}

}  // namespace nashnet
