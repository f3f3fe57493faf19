#include "coordinator/coordinator.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <csignal>
#include <memory>
#include <utility>

#include "coordinator/event_loop.hpp"
#include "coordinator/inline_team.hpp"
#include "coordinator/monitor/monitor.hpp"
#include "coordinator/output/console.hpp"
#include "coordinator/output/recorder.hpp"
#include "coordinator/remote/process_engine.hpp"
#include "coordinator/session.hpp"
#include "core/error.hpp"
#include "proto/address.hpp"
#include "proto/convert.hpp"

namespace nashnet {
namespace {

constexpr Seconds kTick{0.02};
constexpr Seconds kFolderPollGap{0.1};
/// For agents to leave, beyond which they are left to their timeout.
constexpr Seconds kFarewellTime{1};
constexpr Seconds kFarewellTimePerPlayer{0.01};

/// Joins a session to the outside: an engine, the run's folder, the terminal and signals.
class Coordinator {
 public:
  Coordinator(const Scenario& scenario, const RunFolder& folder, const CoordinatorOptions& options)
      : scenario_(scenario),
        folder_(folder),
        checkpoints_(folder.path()),
        loop_(kTick, {.on_tick = [this] { tick(); },
                      .on_stop_signal = [this](int signal) { stop(signal); },
                      .on_child_exit = [this] { reap(); }}) {
    SessionOptions session{.hold = options.hold};
    if (options.resumes) session.resume = last_checkpoint();
    const Costs costs = compile_costs(scenario.game);
    Team& team = start_engine(options.processes, costs);
    start_observers(options, session.resume);
    for (const auto& observer : observers_) session.observers.push_back(observer.get());
    session.keep = [this](const Checkpoint& checkpoint) { checkpoints_.save(checkpoint); };
    session_.emplace(scenario, costs, team, std::move(session));
  }

  Outcome run() {
    while (!session_->has_ended()) {
      try {
        // The engine goes last, because the session's sends may hide what it has received.
        const bool has_advanced = session_->advance(stopwatch_.elapsed());
        const bool has_worked = engine_ && engine_->work();
        loop_.turn(!has_advanced && !has_worked);
      } catch (const RunError& error) {
        session_->fail(error.what());
      }
    }
    Summary summary = session_->summary();
    summary.dropped_messages = live_status().dropped_messages;
    const bool has_guests = engine_ && !engine_->end_children();
    publish(summary);
    // Only now may they leave: docker-compose may stop everything when the first one does.
    if (has_guests) see_agents_off(summary);
    return {std::move(summary), signal_};
  }

 private:
  [[nodiscard]] Checkpoint last_checkpoint() const {
    Checkpoint checkpoint = checkpoints_.load().value_or(Checkpoint{});
    const std::size_t players = checkpoint.players.states().size();
    if (players != 0 && players != scenario_.graph.size()) {
      throw InputError(fmt::format("the checkpoint in {} is of {} players, but its inputs have {}",
                                   folder_.path().string(), players, scenario_.graph.size()));
    }
    spdlog::info("resuming from round {}", checkpoint.round);
    return checkpoint;
  }

  Team& start_engine(const ProcessOptions& options, const Costs& costs) {
    if (options.listen.empty()) require_no_private_player();
    if (options.listen.empty() && scenario_.runtime.engine == Engine::kInline) {
      inline_team_.emplace(scenario_, costs);
      folder_.write_agents(live_status().agents);
      return *inline_team_;
    }
    engine_.emplace(
        scenario_, options, [this] { folder_.write_agents(engine_->team().agents()); },
        [this](const wire::Injection& injection) { return inject(injection); });
    for (const int descriptor : engine_->descriptors()) loop_.watch(descriptor);
    return engine_->team();
  }

  void require_no_private_player() const {
    for (PlayerIndex player = 0; player < scenario_.graph.size(); ++player) {
      if (scenario_.game.costs[player].program) continue;
      throw InputError(fmt::format(
          "player {0} is private, so its agent cannot be started here; use `nashnet coordinator "
          "--listen ADDRESS`, and `nashnet agent --coordinator ADDRESS --player {0} --cost FILE`",
          scenario_.graph.names()[player]));
    }
  }

  void start_observers(const CoordinatorOptions& options, const std::optional<Checkpoint>& resume) {
    // The monitor may refuse its address, and must do so before the recorder changes any file.
    std::unique_ptr<Observer> monitor;
    if (!options.monitor.empty()) {
      monitor = make_monitor(loop_.context(), options.monitor, folder_.path(), scenario_,
                             [this] { return live_status(); });
    }
    std::optional<Round> kept;
    if (resume) kept = resume->players.empty() ? -1 : resume->round;
    observers_.push_back(make_recorder(folder_.path(), scenario_, kept));
    observers_.push_back(make_progress_log(scenario_, options.live_progress));
    if (monitor) observers_.push_back(std::move(monitor));
  }

  LiveStatus live_status() {
    if (engine_) return {engine_->team().agents(), engine_->team().dropped()};
    LiveStatus status;
    const std::string host = host_name();
    for (const std::string& name : scenario_.graph.names()) {
      status.agents.push_back(
          {name, AgentInfo::State::kRunning, ::getpid(), host, inline_team_->round()});
    }
    return status;
  }

  wire::Receipt inject(const wire::Injection& injection) {
    wire::Receipt receipt;
    try {
      receipt.set_round(session_->inject(decode_request(injection)));
    } catch (const InputError& error) {
      spdlog::warn("refused a new topology: {}", error.what());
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
    if (engine_) engine_->tick();
    if (session_->has_ended() || stopwatch_.elapsed() < next_folder_poll_) return;
    next_folder_poll_ = stopwatch_.elapsed() + kFolderPollGap;
    serve_dropped_injections(folder_.path(),
                             [this](const wire::Injection& each) { return inject(each); });
  }

  void stop(int signal) {
    signal_ = signal;
    session_->interrupt(signal == SIGINT ? "SIGINT" : "SIGTERM");
  }

  void reap() {
    if (engine_) engine_->reap();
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

  void see_agents_off(const Summary& summary) {
    engine_->dismiss(summary);
    const Seconds allowed =
        kFarewellTime + kFarewellTimePerPlayer * static_cast<double>(scenario_.graph.size());
    for (const Stopwatch waited; waited.elapsed() < allowed;) {
      const bool has_worked = engine_->work();
      if (engine_->team().have_all_left()) return;
      loop_.turn(!has_worked);
    }
  }

  const Scenario& scenario_;
  const RunFolder& folder_;
  CheckpointStore checkpoints_;
  Stopwatch stopwatch_;
  std::optional<InlineTeam> inline_team_;
  std::optional<ProcessEngine> engine_;
  EventLoop loop_;
  std::vector<std::unique_ptr<Observer>> observers_;
  std::optional<Session> session_;
  Seconds next_folder_poll_{0};
  int signal_ = 0;
};

}  // namespace

Outcome coordinate(const Scenario& scenario, const RunFolder& folder,
                   const CoordinatorOptions& options) {
  return Coordinator(scenario, folder, options).run();
}

}  // namespace nashnet
