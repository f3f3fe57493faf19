#include "cli/commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "api/compare.hpp"
#include "cli/stop_signals.hpp"
#include "core/error.hpp"
#include "report/observers.hpp"
#include "report/text.hpp"

namespace nashnet {
namespace {

int exit_code_of(Status status, int signal) {
  switch (status) {
    case Status::kConverged:
    case Status::kCompleted:
      return exit_code::kSuccess;
    case Status::kInterrupted:
      return exit_code::after_signal(signal);
    case Status::kFailed:
      return exit_code::kFailure;
    default:
      return exit_code::kNoEquilibrium;
  }
}

void attach_to_process(RunOptions& options, std::optional<StopWatchdog>& signals, Log& log) {
  // While the inputs are being read, a signal may simply end the process.
  options.on_start = [&signals, &log] {
    if (!signals) signals.emplace(log);
  };
  options.poll_stop = [&signals] { return signals->poll(); };
}

}  // namespace

void print(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  if (!text.ends_with('\n')) std::fputc('\n', stdout);
  const bool has_failed = std::fflush(stdout) != 0 || std::ferror(stdout) != 0;
  // A reader that has seen enough, such as `head`, is no error.
  if (has_failed && errno != EPIPE) {
    throw RunError("cannot write to standard output: " + std::generic_category().message(errno));
  }
}

int run_command(const std::function<RunResult(const RunOptions&)>& start, RunOptions options,
                bool as_json, Log& log) {
  std::optional<StopWatchdog> signals;
  attach_to_process(options, signals, log);
  const auto [summary, earlier_result] = start(options);
  if (!earlier_result) {
    print(as_json ? summary_json(summary) : summary_text(summary));
  } else {
    print(as_json ? *earlier_result
                  : fmt::format("This run has already ended as {}: {}", to_string(summary.status),
                                printable(summary.message)));
  }
  return exit_code_of(summary.status, signals ? signals->last() : 0);
}

int compare_command(const ScenarioSource& source, const std::vector<std::string>& variations,
                    RunOptions options, bool as_json, Log& log) {
  std::vector<Variation> parsed;
  for (const std::string& text : variations) parsed.push_back(parse_variation(text));
  std::optional<StopWatchdog> signals;
  attach_to_process(options, signals, log);
  const Comparison comparison = compare(source, parsed, options, log);
  print(as_json ? sweep_json(comparison.runs) : sweep_text(comparison.runs));

  if (comparison.is_interrupted) return exit_code::after_signal(signals->last());
  const bool have_all_succeeded = std::ranges::all_of(comparison.runs, [](const ComparedRun& run) {
    return exit_code_of(run.summary.status, 0) == exit_code::kSuccess;
  });
  return have_all_succeeded ? exit_code::kSuccess : exit_code::kNoEquilibrium;
}

int agent_command(AgentOptions options, const KeyOptions& key, const std::filesystem::path& cost,
                  Log& log) {
  options.on_assigned = [&log](const std::string& player) { log.set_source("player " + player); };
  if (!options.player.empty()) options.on_assigned(options.player);
  if (!cost.empty()) options.private_cost = cost_from_file(cost);
  options.owns_process = true;
  StopSignals signals(options.parent.has_value());
  options.poll_stop = [&signals] { return signals.poll(); };
  options.wakeup_descriptor = signals.descriptor();
  const auto code = [&signals] {
    return signals.last() == 0 ? exit_code::kSuccess : exit_code::after_signal(signals.last());
  };
  options.on_stuck = [&](const std::exception_ptr& error) {
    log.warn("leaving a computation unfinished");
    try {
      if (error) std::rethrow_exception(error);
    } catch (const std::exception& cause) {
      log.error("{}", cause.what());
    }
    std::_Exit(error ? exit_code::kFailure : code());
  };
  join_run(std::move(options), key, log);
  return code();
}

}  // namespace nashnet
