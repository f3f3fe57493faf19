#include "api/run.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "api/coordinator.hpp"
#include "core/error.hpp"
#include "core/game/limits.hpp"
#include "report/documents.hpp"
#include "report/run_files.hpp"
#include "transport/files.hpp"

namespace nashnet {
namespace {

LoadedScenario load(ScenarioSource source, const RunOptions& options, Log& log) {
  for (const auto& [player, cost] : options.costs) source.supplied.insert(player);
  LoadedScenario loaded = load_scenario(source, &log);
  if (options.engine) loaded.scenario.runtime.engine = *options.engine;
  std::optional<std::size_t>& workers = loaded.scenario.runtime.workers;
  if (!workers && options.listen.empty() && loaded.scenario.graph.size() > kMaxPlayers) {
    workers = std::max(std::thread::hardware_concurrency(), 1U);
  }
  const RuntimeOptions& runtime = loaded.scenario.runtime;
  if (runtime.clock == ClockMode::kFree && runtime.engine == Engine::kInline &&
      options.listen.empty()) {
    throw InputError(
        "`runtime.clock: free` needs `runtime.engine: processes`; to simulate players of uneven "
        "pace on the inline engine, set network.activity");
  }
  return loaded;
}

RunResult play(const LoadedScenario& loaded, const RunFolder* folder, bool resumes,
               const RunOptions& options, Log& log) {
  if (options.on_start) options.on_start();
  if (folder != nullptr) log.copy_to(folder->log_file());
  for (const std::string& notice : loaded.notices) {
    log.warn("{}", notice);
    for (Observer* observer : options.observers) observer->on_warning(notice);
  }
  const Scenario& scenario = loaded.scenario;
  log.info("{} players and {} arrows, by {}{}", scenario.graph.size(),
           scenario.graph.arrows().size(), scenario.method.name,
           folder != nullptr ? "; writing " + folder->path().string() : "");

  Summary summary = coordinate(scenario, folder, resumes, options, log);
  if (summary.status != Status::kConverged && summary.status != Status::kCompleted &&
      summary.status != Status::kInterrupted) {
    log.error("{}: {}", to_string(summary.status), summary.message);
  }
  return {std::move(summary)};
}

}  // namespace

RunResult run(ScenarioSource source, const RunOptions& options, Log& log) {
  const LoadedScenario loaded = load(std::move(source), options, log);
  if (!options.writes_folder) return play(loaded, nullptr, /*resumes=*/false, options, log);
  const RunFolder folder = RunFolder::create(options.out, loaded.standalone_copy);
  try {
    return play(loaded, &folder, /*resumes=*/false, options, log);
  } catch (const InputError&) {
    folder.discard();
    throw;
  }
}

RunResult resume(const std::filesystem::path& path, const RunOptions& options, Log& log) {
  const RunFolder folder = RunFolder::reopen(path);
  std::optional<std::string> result = read_bytes(path / run_files::kResult);
  std::optional<Summary> summary = result ? parse_summary(*result) : std::nullopt;
  if (summary && summary->status != Status::kFailed && summary->status != Status::kInterrupted) {
    return {*std::move(summary), std::move(result)};
  }
  return play(load({.file = folder.scenario_file()}, options, log), &folder, /*resumes=*/true,
              options, log);
}

}  // namespace nashnet
