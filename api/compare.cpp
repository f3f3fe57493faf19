#include "api/compare.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <set>
#include <utility>

#include "core/error.hpp"
#include "formats/text/strings.hpp"
#include "report/run_folder.hpp"

namespace nashnet {
namespace {

constexpr std::size_t kMaxCombinations = 1000;

[[noreturn]] void refuse_as_too_many() {
  throw InputError(
      fmt::format("there are more than the limit of {} combinations; vary less", kMaxCombinations));
}

std::vector<std::string_view> split_at_commas(std::string_view text) {
  std::vector<std::string_view> parts;
  std::size_t begin = 0;
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (quote != 0) {
      if (letter == quote) quote = 0;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else if (letter == '(' || letter == '[' || letter == '{') {
      ++depth;
    } else if (letter == ')' || letter == ']' || letter == '}') {
      --depth;
    } else if (letter == ',' && depth == 0) {
      parts.push_back(trim(text.substr(begin, at - begin)));
      begin = at + 1;
    }
  }
  parts.push_back(trim(text.substr(begin)));
  return parts;
}

void append_values(std::string_view text, std::vector<std::string>& values) {
  const std::size_t dots = text.find("..");
  const auto first = dots == kNotFound ? std::nullopt : parse_count(text.substr(0, dots));
  const auto last = first ? parse_count(text.substr(dots + 2)) : std::nullopt;
  if (!last || *last < *first) {
    values.emplace_back(text);
    return;
  }
  if (*last - *first >= kMaxCombinations) refuse_as_too_many();
  for (std::size_t k = 0; k <= *last - *first; ++k) values.push_back(std::to_string(*first + k));
}

std::vector<std::vector<Setting>> combinations_of(std::span<const Variation> variations) {
  std::vector<std::vector<Setting>> combinations(1);
  std::set<std::string> keys;
  for (const auto& [key, values] : variations) {
    if (values.empty() || !keys.insert(key).second) {
      throw InputError(
          fmt::format("give the values of {} once, as in method.name=relay,flood", excerpt(key)));
    }
    if (combinations.size() * values.size() > kMaxCombinations) refuse_as_too_many();
    for (const std::vector<Setting>& earlier : std::exchange(combinations, {})) {
      for (const std::string& value : values) {
        combinations.emplace_back(earlier).push_back({key, value});
      }
    }
  }
  return combinations;
}

ScenarioSource with_settings(ScenarioSource source, const std::vector<Setting>& settings) {
  for (const auto& [key, value] : settings) {
    // A topology is sought beside the scenario, as by --set, and then as by --topology.
    std::error_code absent;
    if (key == "topology" && !std::filesystem::exists(source.file.parent_path() / value, absent) &&
        std::filesystem::exists(value, absent)) {
      source.topology = value;
      source.topology_text.reset();
    } else {
      source.settings.push_back(fmt::format("{}={}", key, value));
    }
  }
  return source;
}

/// Its number, and as much of its values as is safe in any file system and link.
std::string folder_name(std::size_t index, std::size_t count,
                        const std::vector<Setting>& settings) {
  constexpr std::size_t kLongest = 60;
  std::string name = fmt::format("{:0{}}", index + 1, std::to_string(count).size());
  for (const Setting& setting : settings) {
    name += '-';
    for (const char letter : setting.value) {
      if (is_letter(letter) || is_digit(letter) || letter == '.' || letter == '-') name += letter;
    }
  }
  return name.substr(0, kLongest);
}

class Sweep {
 public:
  Sweep(const ScenarioSource& source, const RunOptions& options, Log& log)
      : source_(source), options_(options), log_(log) {}

  Comparison run_all(const std::vector<std::vector<Setting>>& combinations) {
    std::optional<RunFolder> folder;
    if (options_.writes_folder) folder = RunFolder::create_empty(options_.out);
    Comparison comparison{.folder = folder ? folder->path() : ""};
    for (const std::vector<Setting>& settings : combinations) {
      // A short run may end before it has polled.
      if (has_started_ && (is_stopped_ || poll_stop())) {
        comparison.is_interrupted = true;
        break;
      }
      const std::string name = folder_name(comparison.runs.size(), combinations.size(), settings);
      comparison.runs.push_back(run_one(settings, folder ? folder->path() / name : ""));
      const Summary& summary = comparison.runs.back().summary;
      comparison.is_interrupted = summary.status == Status::kInterrupted;
      if (!has_started_) continue;
      log_.info("run {} of {}: {} after {} rounds", name, combinations.size(),
                to_string(summary.status), summary.rounds);
    }
    if (refused_ == combinations.size()) {
      if (folder) folder->discard();
      throw InputError(comparison.runs.front().summary.message);
    }
    if (folder) {
      write_sweep(folder->path(), comparison.runs);
      log_.info("the report and the table are in {}", folder->path().string());
    }
    return comparison;
  }

 private:
  ComparedRun run_one(const std::vector<Setting>& settings, const std::filesystem::path& folder) {
    RunOptions options = options_;
    options.out = folder;
    options.on_start = [this] {
      if (!std::exchange(has_started_, true) && options_.on_start) options_.on_start();
    };
    options.poll_stop = [this] { return poll_stop(); };
    Log own_log({.format = log_.options().format,
                 .verbose = log_.options().verbose,
                 .to_stderr = log_.options().verbose && log_.options().to_stderr,
                 .on_message = [this](LogLevel level, std::string_view message) {
                   const bool is_new =
                       level == LogLevel::kWarning && warned_.emplace(message).second;
                   if (is_new && !log_.options().verbose) log_.write(level, message);
                 }});

    ComparedRun compared{.settings = settings};
    try {
      compared.summary = run(with_settings(source_, settings), options, own_log).summary;
    } catch (const InputError& error) {
      compared.summary.message = error.what();
      ++refused_;
    } catch (const std::exception& error) {
      compared.summary.message = error.what();
    }
    if (thrown_by_poll_) std::rethrow_exception(thrown_by_poll_);
    std::error_code absent;
    if (std::filesystem::exists(folder, absent)) compared.folder = folder;
    return compared;
  }

  std::optional<std::string> poll_stop() try {
    std::optional<std::string> cause = options_.poll_stop ? options_.poll_stop() : std::nullopt;
    is_stopped_ = is_stopped_ || cause;
    return cause;
  } catch (...) {
    thrown_by_poll_ = std::current_exception();
    throw;
  }

  const ScenarioSource& source_;
  const RunOptions& options_;
  Log& log_;
  bool has_started_ = false;
  bool is_stopped_ = false;
  std::exception_ptr thrown_by_poll_;
  std::size_t refused_ = 0;
  std::set<std::string> warned_;  ///< Most runs would repeat them.
};

}  // namespace

Variation parse_variation(std::string_view text) {
  const std::size_t equals = text.find('=');
  Variation variation{.key = std::string(trim(text.substr(0, equals)))};
  const auto parts = split_at_commas(equals == kNotFound ? "" : text.substr(equals + 1));
  if (variation.key.empty() || std::ranges::count(parts, "") > 0) {
    throw InputError(
        fmt::format("--vary {}: write KEY=V1,V2, as in method.name=relay,flood", excerpt(text)));
  }
  for (const std::string_view part : parts) append_values(part, variation.values);
  return variation;
}

Comparison compare(const ScenarioSource& source, std::span<const Variation> variations,
                   const RunOptions& options, Log& log) {
  return Sweep(source, options, log).run_all(combinations_of(variations));
}

}  // namespace nashnet
