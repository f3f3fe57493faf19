#include "api/coordinator.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <memory>
#include <utility>

#include "api/agent_threads.hpp"
#include "api/injection.hpp"
#include "api/plugin.hpp"
#include "coordinator/inline_executor.hpp"
#include "coordinator/remote/process_engine.hpp"
#include "coordinator/session.hpp"
#include "core/error.hpp"
#include "proto/convert.hpp"
#include "report/monitor/monitor.hpp"
#include "report/observers.hpp"
#include "transport/address.hpp"
#include "transport/event_loop.hpp"

namespace nashnet {
namespace {

constexpr Seconds kTick{0.02};
constexpr Seconds kFolderPollInterval{0.1};
/// For agents to leave, beyond which they are left to their timeout.
constexpr Seconds kShutdownTime{1};
constexpr Seconds kShutdownTimePerPlayer{0.01};

/// Connects a session to an engine, the run's folder and the observers, and runs the event loop.
class Coordinator {
 public:
  Coordinator(const Scenario& scenario, const RunFolder* folder, bool resumes,
              const RunOptions& options, Log& log)
      : scenario_(scenario), folder_(folder), options_(options), log_(log), loop_(kTick, [this] {
          tick();
        }) {
    const Phase preparing(&log, "preparing the players");
    SessionOptions session{.hold = options.hold, .observers = options.observers, .log = &log};
    if (resumes) session.resume = last_checkpoint();
    const Costs costs = make_costs();
    Executor& executor = start_engine(costs);
    start_observers(session.resume);
    for (const auto& observer : observers_) session.observers.push_back(observer.get());
    if (folder != nullptr) {
      session.save = [store = CheckpointStore(folder->path())](const Checkpoint& checkpoint) {
        store.save(checkpoint);
      };
    }
    session_.emplace(scenario, costs, executor, std::move(session));
  }

  Summary run() {
    std::optional<Phase> starting;
    // For agents that others start, the engine says who is awaited.
    if (options_.listen.empty()) starting.emplace(&log_, "starting the players");
    while (!session_->has_ended()) {
      if (session_->has_begun()) starting.reset();
      try {
        // The engine goes last, because the session's sends may hide what it has received.
        const bool has_advanced = session_->advance(stopwatch_.elapsed());
        const bool has_worked = engine_ && engine_->work();
        loop_.run_once(!has_advanced && !has_worked);
      } catch (const RunError& error) {
        session_->fail(error.what());
      }
    }
    threads_.stop();
    threads_.rethrow();
    starting.reset();
    const Phase finishing(&log_, "writing the results");
    Summary summary = session_->summary();
    summary.dropped_messages = live_status().dropped_messages;
    const bool has_external_agents = engine_ && !engine_->stop_processes();
    publish(summary);
    // Only now may they leave: docker-compose may stop everything when the first one does.
    if (has_external_agents) shut_down_agents(summary);
    for (Observer* observer : options_.observers) observer->on_finish(summary);
    return summary;
  }

 private:
  [[nodiscard]] Checkpoint last_checkpoint() const {
    Checkpoint checkpoint = CheckpointStore(folder_->path()).load(log_).value_or(Checkpoint{});
    const std::size_t players = checkpoint.players.states().size();
    if (players != 0 && players != scenario_.graph.size()) {
      throw InputError(fmt::format("the checkpoint in {} is of {} players, but its inputs have {}",
                                   folder_->path().string(), players, scenario_.graph.size()));
    }
    log_.info("resuming from round {}", checkpoint.round);
    return checkpoint;
  }

  /// Null for a private player whose agent is started elsewhere.
  [[nodiscard]] Costs make_costs() const {
    const std::vector<std::string>& names = scenario_.graph.names();
    Costs costs = costs_of(scenario_, options_.costs);
    for (PlayerIndex player = 0; player < costs.size(); ++player) {
      if (costs[player] || !options_.listen.empty()) continue;
      throw InputError(fmt::format(
          "player {0} is private, so its agent cannot be started here; use `nashnet coordinator "
          "--listen ADDRESS`, and `nashnet agent --coordinator ADDRESS --player {0} --cost FILE`, "
          "or in a program give its gradient by with_gradient",
          names[player]));
    }
    return costs;
  }

  Executor& start_engine(const Costs& costs) {
    if (options_.listen.empty() && scenario_.runtime.engine == Engine::kInline) {
      inline_executor_.emplace(scenario_, costs);
      write_agents();
      return *inline_executor_;
    }
    const ProcessOptions processes{
        .listen = options_.listen,
        .agent_command = agent_command(),
        .security = options_.listen.empty() ? Security{} : options_.key.load(),
        .wait = options_.wait};
    engine_.emplace(
        scenario_, processes, [this] { write_agents(); },
        [this](const wire::Injection& injection) { return inject(injection); }, log_);
    for (const int descriptor : engine_->descriptors()) loop_.watch(descriptor);
    start_agent_threads(processes);
    return engine_->executor();
  }

  [[nodiscard]] std::vector<std::string> agent_command() const {
    std::vector<std::string> command =
        agent_command_for(scenario_.method.name, options_.agent_executable);
    if (command.empty()) return command;
    command.push_back("--log-format=" + log_.options().format);
    command.emplace_back(log_.options().verbose ? "--verbose" : "--quiet");
    return command;
  }

  /// For the players whose cost or method exists only in this process.
  void start_agent_threads(const ProcessOptions& processes) {
    if (processes.listen.empty() && processes.agent_command.empty()) {
      for (const std::string& player : scenario_.graph.names()) {
        if (options_.costs.contains(player)) continue;
        threads_.start({.coordinator = engine_->endpoint(), .player = player});
      }
    }
    if (options_.costs.empty()) return;
    // They would connect over loopback, and advertise an address that no other host can reach.
    if (!options_.listen.empty() && is_wildcard(parse_address(options_.listen, "listen").host)) {
      throw InputError("with players given by functions, listen at one address and not at all");
    }
    for (const auto& [player, cost] : options_.costs) {
      threads_.start({.coordinator = engine_->endpoint(),
                      .player = player,
                      .private_cost = cost,
                      .security = processes.security});
    }
  }

  void start_observers(const std::optional<Checkpoint>& resume) {
    // The monitor may refuse its address, and must do so before the recorder changes any file.
    std::unique_ptr<Observer> monitor;
    if (!options_.monitor.empty()) {
      if (folder_ == nullptr) throw InputError("the monitor shows a run's folder; name one");
      monitor = make_monitor(
          loop_.context(), {options_.monitor, options_.monitor_names}, folder_->path(), scenario_,
          [this] { return live_status(); }, log_);
    }
    std::optional<Round> kept;
    if (resume) kept = resume->players.empty() ? -1 : resume->round;
    if (folder_ != nullptr)
      observers_.push_back(make_recorder(folder_->path(), scenario_, kept, log_));
    observers_.push_back(make_progress_log(scenario_, log_));
    if (monitor) observers_.push_back(std::move(monitor));
  }

  void write_agents() {
    if (folder_ != nullptr) folder_->write_agents(live_status().agents);
  }

  LiveStatus live_status() {
    if (engine_) return {engine_->executor().agents(), engine_->executor().dropped()};
    LiveStatus status;
    const std::string host = host_name();
    for (const std::string& name : scenario_.graph.names()) {
      status.agents.push_back(
          {name, AgentInfo::State::kRunning, ::getpid(), host, inline_executor_->round()});
    }
    return status;
  }

  wire::Receipt inject(const wire::Injection& injection) {
    wire::Receipt receipt;
    try {
      receipt.set_round(session_->inject(decode_request(injection)));
    } catch (const InputError& error) {
      log_.warn("refused a new topology: {}", error.what());
      receipt.set_refusal(error.what());
    }
    return receipt;
  }

  static Digraph decode_request(const wire::Injection& injection) try {
    return decode(injection.graph());
  } catch (const RunError& error) {
    throw InputError(error.what());
  }

  void tick() {
    if (session_->has_ended()) return;
    if (engine_) engine_->tick();
    threads_.rethrow();
    if (const auto cause = options_.poll_stop ? options_.poll_stop() : std::nullopt)
      session_->interrupt(*cause);
    if (folder_ == nullptr || stopwatch_.elapsed() < next_folder_poll_) return;
    next_folder_poll_ = stopwatch_.elapsed() + kFolderPollInterval;
    serve_injection_files(folder_->path(),
                          [this](const wire::Injection& each) { return inject(each); });
  }

  void publish(Summary& summary) {
    for (const auto& observer : observers_) {
      try {
        observer->on_finish(summary);
      } catch (const RunError& error) {
        if (summary.message != error.what()) summary.message += fmt::format("; {}", error.what());
        summary.status = Status::kFailed;
      }
    }
  }

  void shut_down_agents(const Summary& summary) {
    engine_->shut_down(summary);
    const Seconds allowed =
        kShutdownTime + kShutdownTimePerPlayer * static_cast<double>(scenario_.graph.size());
    for (const Stopwatch waited; waited.elapsed() < allowed;) {
      const bool has_worked = engine_->work();
      if (engine_->executor().have_all_left()) return;
      loop_.run_once(!has_worked);
    }
  }

  const Scenario& scenario_;
  const RunFolder* folder_;
  const RunOptions& options_;
  Log& log_;
  Stopwatch stopwatch_;
  std::optional<InlineExecutor> inline_executor_;
  std::optional<ProcessEngine> engine_;
  AgentThreads threads_;
  EventLoop loop_;
  std::optional<Session> session_;
  /// Destroyed first, because the monitor may then run the loop once more.
  std::vector<std::unique_ptr<Observer>> observers_;
  Seconds next_folder_poll_{0};
};

}  // namespace

Costs costs_of(const Scenario& scenario, const std::map<std::string, CostMaker>& given) {
  const std::vector<std::string>& names = scenario.graph.names();
  Costs costs = compile_costs(scenario.game);
  for (PlayerIndex player = 0; player < costs.size(); ++player) {
    if (const auto maker = given.find(names[player]); maker != given.end()) {
      costs[player] = maker->second({names, scenario.game.layout, player});
    }
  }
  return costs;
}

Summary coordinate(const Scenario& scenario, const RunFolder* folder, bool resumes,
                   const RunOptions& options, Log& log) {
  return Coordinator(scenario, folder, resumes, options, log).run();
}

}  // namespace nashnet
