#include "cli/commands/run.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "cli/exit_code.hpp"
#include "cli/output.hpp"
#include "coordinator/coordinator.hpp"
#include "coordinator/output/console.hpp"
#include "coordinator/output/text.hpp"
#include "core/error.hpp"

namespace nashnet {
namespace {

int exit_code_of(Status status, int signal) {
  switch (status) {
    case Status::kConverged:
    case Status::kCompleted:
      return exit_code::kSuccess;
    case Status::kDiverged:
    case Status::kStalled:
    case Status::kMaxRounds:
      return exit_code::kNoEquilibrium;
    case Status::kInterrupted:
      return exit_code::after_signal(signal);
    case Status::kFailed:
      break;
  }
  return exit_code::kFailure;
}

CoordinatorOptions options_from(const RunArguments& arguments, const LogOptions& log) {
  CoordinatorOptions options{.processes = {.listen = arguments.listen},
                             .monitor = arguments.monitor,
                             .hold = arguments.hold,
                             .live_progress = wants_live_progress(log)};
  if (arguments.wait) options.processes.wait = Seconds{*arguments.wait};
  if (!arguments.listen.empty()) options.processes.security = arguments.key.load();
  options.processes.agent_command = {std::filesystem::read_symlink("/proc/self/exe"), "agent",
                                     "--log-format=" + log.format,
                                     log.verbose ? "--verbose" : "--quiet"};
  return options;
}

int play(const LoadedScenario& loaded, const RunFolder& folder, const CoordinatorOptions& options,
         bool as_json) {
  copy_log_to(folder.log_file());
  for (const std::string& notice : loaded.notices) spdlog::warn(notice);
  const Scenario& scenario = loaded.scenario;
  spdlog::info("{} players and {} arrows, by {}; writing {}", scenario.graph.size(),
               scenario.graph.arrows().size(), scenario.method.name, folder.path().string());

  const auto [summary, signal] = coordinate(scenario, folder, options);
  const int code = exit_code_of(summary.status, signal);
  if (code == exit_code::kNoEquilibrium || code == exit_code::kFailure) {
    spdlog::error("{}: {}", to_string(summary.status), summary.message);
  }
  print(as_json ? summary_json(summary) : summary_text(summary));
  return code;
}

}  // namespace

int run(const ScenarioSource& source, const RunArguments& arguments, const LogOptions& log) {
  const CoordinatorOptions options = options_from(arguments, log);
  const LoadedScenario loaded = load_scenario(source);
  const RunFolder folder = RunFolder::create(arguments.out, loaded.standalone_copy);
  try {
    return play(loaded, folder, options, arguments.as_json);
  } catch (const InputError&) {
    folder.discard();
    throw;
  }
}

int resume(const std::filesystem::path& path, const RunArguments& arguments,
           const LogOptions& log) {
  const RunFolder folder = RunFolder::reopen(path);
  const std::optional<StoredResult> result = folder.result();
  if (result && result->status != Status::kFailed && result->status != Status::kInterrupted) {
    print(arguments.as_json ? result->json
                            : fmt::format("This run has already ended as {}: {}",
                                          to_string(result->status), printable(result->message)));
    return exit_code_of(result->status, 0);
  }
  CoordinatorOptions options = options_from(arguments, log);
  options.resumes = true;
  return play(load_scenario({.file = folder.scenario_file()}), folder, options, arguments.as_json);
}

}  // namespace nashnet
