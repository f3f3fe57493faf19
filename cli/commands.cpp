#include "cli/commands.hpp"

#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

#include "api/compare.hpp"
#include "core/error.hpp"
#include "report/observers.hpp"
#include "report/text.hpp"

namespace nashnet {
namespace {

/// Turns SIGINT and SIGTERM into something to poll. It must be made before any thread that does
/// not block them.
class StopSignals {
 public:
  /// The agent of a `nashnet run` leaves Ctrl-C to that, and gets SIGTERM when that dies.
  explicit StopSignals(bool is_child) {
    sigset_t signals{};
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    if (is_child) {
      sigdelset(&signals, SIGINT);
      ::prctl(PR_SET_PDEATHSIG, SIGTERM);
    }
    descriptor_ = ::signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
  }
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals() { ::close(descriptor_); }

  [[nodiscard]] int descriptor() const { return descriptor_; }
  /// Whether another signal has come.
  bool poll() {
    signalfd_siginfo signal{};
    if (::read(descriptor_, &signal, sizeof signal) != sizeof signal) return false;
    last_ = static_cast<int>(signal.ssi_signo);
    return true;
  }
  /// The last one that came, or 0.
  [[nodiscard]] int last() const { return last_; }

 private:
  int descriptor_;
  int last_ = 0;
};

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

void attach_to_process(RunOptions& options, std::optional<StopSignals>& signals) {
  // While the inputs are being read, a signal may simply end the process.
  options.on_start = [&signals] { signals.emplace(/*is_child=*/false); };
  options.poll_stop = [&signals]() -> std::optional<std::string> {
    if (!signals->poll()) return std::nullopt;
    return signals->last() == SIGINT ? "SIGINT" : "SIGTERM";
  };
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
                bool as_json) {
  std::optional<StopSignals> signals;
  attach_to_process(options, signals);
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
  std::optional<StopSignals> signals;
  attach_to_process(options, signals);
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
  StopSignals signals(options.parent.has_value());
  options.poll_stop = [&signals] { return signals.poll(); };
  options.wakeup_descriptor = signals.descriptor();
  join_run(std::move(options), key, log);
  return signals.last() == 0 ? exit_code::kSuccess : exit_code::after_signal(signals.last());
}

}  // namespace nashnet
