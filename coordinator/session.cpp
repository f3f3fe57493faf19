#include "coordinator/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/graph/structure.hpp"

namespace nashnet {
namespace {

/// Automatic checkpoints lie this far apart, or further in a large game: each player then sends a
/// state as long as the number of players, unless it reads only sums.
constexpr Seconds kCheckpointInterval{2};
constexpr Seconds kCheckpointIntervalPerPair{1e-4};

void require_injectable(const Digraph& graph, const Scenario& scenario) {
  if (const auto mismatch = player_mismatch(scenario.graph, graph)) {
    throw InputError(*mismatch + "; a new topology must join the same players");
  }
  if (!is_strongly_connected(graph)) throw InputError("it is not strongly connected");
  if (const auto reason = method_kind(scenario.method.name)->reject_graph(graph)) {
    throw InputError(fmt::format("{} {}", scenario.method.name, *reason));
  }
}

}  // namespace

Session::Session(const Scenario& scenario, Costs costs, Executor& executor, SessionOptions options)
    : scenario_(scenario),
      executor_(executor),
      save_(std::move(options.save)),
      log_(options.log),
      costs_(scenario.game.layout, std::move(costs)),
      supervisor_(scenario, costs_.all(), options.hold),
      pacer_(scenario.runtime),
      resumed_from_(options.resume ? std::optional(options.resume->round) : std::nullopt),
      checkpoint_(std::move(options.resume).value_or(Checkpoint{})),
      dispatcher_(std::move(options.observers),
                  checkpoint_.players.empty() ? -1 : checkpoint_.round),
      elapsed_before_(checkpoint_.elapsed),
      restarts_(checkpoint_.restarts) {
  for (const Swap& swap : checkpoint_.injected) supervisor_.inject(swap);
}

bool Session::advance(Seconds now) {
  now_ = now;
  if (verdict_) return false;
  try {
    if (!is_restored_) restore();
    std::optional<ExecutorEvent> event = executor_.poll();
    if (event) std::visit([this](auto& each) { handle(std::move(each)); }, *event);
    if (verdict_) return true;
    if (!event && interruption_ && (now > interruption_->deadline || !executor_.is_complete())) {
      end_interrupted();
      return true;
    }
    return plan() || event;
  } catch (const RunError& error) {
    fail(error.what());
    return true;
  }
}

void Session::restore() {
  const Phase restoring(log_, "setting up the players");
  supervisor_.load(checkpoint_.supervisor);
  executor_.restore(reconfiguration(checkpoint_.round, {.new_graph = true}), checkpoint_.players);
  reached_ = snapshot_round_ = checkpoint_.round;
  granted_ = checkpoint_.players.empty() ? -1 : reached_;
  traffic_reached_ = traffic_restored_ = checkpoint_.traffic;
  is_restored_ = true;
}

// Under a free clock, agents keep their players, and only a new one starts from the checkpoint.
void Session::reconnect() {
  executor_.restore(reconfiguration(reached_, {.new_graph = true}), checkpoint_.players);
  snapshot_round_ = checkpoint_.round;
  granted_ = supervisor_.checked() < 0 ? -1 : reached_;
  traffic_restored_ = traffic_reached_;
}

bool Session::plan() {
  std::vector<RoundBatch> batches;
  if (interruption_ && granted_ >= 0 && !std::exchange(interruption_->is_granted, true)) {
    batches.push_back({.until = granted_, .wants_iterate = true, .wants_state = true});
  }
  while (!interruption_ || granted_ < 0) {
    if (is_checkpoint_due()) {
      batches.push_back({.until = granted_, .wants_state = true});
      snapshot_round_ = granted_;
      snapshot_time_ = now_;
    }
    const Round check = supervisor_.next_check_after(granted_);
    const Round wanted = std::min({check, grant_limit(), next_checkpoint()}) - granted_;
    const Round rounds = granted_ < 0 ? 1 : pacer_.take(wanted, granted_ - reached_, now_);
    if (rounds == 0) break;
    granted_ += rounds;
    batches.push_back({.until = granted_, .wants_iterate = granted_ == check});
  }
  if (!batches.empty()) executor_.grant(batches);
  return !batches.empty();
}

// Distant players may pass the horizon, on the chance that no change will be made there.
Round Session::grant_limit() const {
  Round limit =
      std::max(supervisor_.horizon(), std::min(reached_ + pacer_.lead(), supervisor_.next_stop()));
  if (const auto stop = stops_.upper_bound(supervisor_.checked()); stop != stops_.end()) {
    limit = std::min(limit, *stop);
  }
  return limit;
}

void Session::undo_overrun() {
  if (granted_ <= supervisor_.next_stop()) return;
  stops_.insert(supervisor_.next_stop());
  restore();
  if (interruption_) interruption_->is_granted = false;
}

bool Session::is_checkpoint_due() const {
  if (granted_ <= snapshot_round_ || granted_ >= supervisor_.last_round()) return false;
  if (executor_.wants_checkpoint()) return true;
  if (const auto every = scenario_.runtime.checkpoint_every) return granted_ % *every == 0;
  const auto players = static_cast<double>(scenario_.graph.size());
  const double pairs = scenario_.game.aggregative ? players : players * players;
  return now_ - snapshot_time_ >= std::max(kCheckpointInterval, pairs * kCheckpointIntervalPerPair);
}

Round Session::next_checkpoint() const {
  const std::optional<Round> every = scenario_.runtime.checkpoint_every;
  return every ? (std::max<Round>(granted_, 0) / *every + 1) * *every : supervisor_.last_round();
}

void Session::handle(BatchResult result) {
  const RoundBatch batch = result.batch;
  pacer_.observe(batch.until - std::exchange(reached_, batch.until), now_, executor_.round_trip());
  traffic_reached_ = result.traffic += traffic_restored_;
  if (batch.wants_state) {
    checkpoint_ = {.round = batch.until,
                   .supervisor = supervisor_.save(),
                   .players = std::move(result.snapshot),
                   .traffic = result.traffic};
    save_checkpoint();
  }
  if (!batch.wants_iterate) return;

  const Phase checking(log_, "checking the players' decisions");
  costs_.update(result);
  const bool is_final_sample = batch.wants_state;
  const Check check = is_final_sample ? supervisor_.sample(batch.until, result.iterates)
                                      : supervisor_.check(result.iterates);
  if (batch.until >= dispatcher_.reported()) {
    furthest_ = {make_sample(check, result.iterates, result.traffic, elapsed()), check.residuals,
                 supervisor_.settings()};
    for (Iterate& each : result.iterates)
      furthest_->plant_states.push_back(std::move(each.plant.state));
    dispatcher_.dispatch(check, furthest_->sample);
  }
  if (is_final_sample) {
    end_interrupted();
  } else if (check.verdict) {
    verdict_ = check.verdict;
  } else if (check.change) {
    executor_.reconfigure(reconfiguration(batch.until, *check.change));
    // A snapshot that was on its way is from before the change, and has been cancelled.
    snapshot_round_ = checkpoint_.round;
    if (interruption_) interruption_->is_granted = false;
  } else {
    undo_overrun();
  }
}

void Session::handle(const Failure& failure) {
  if (interruption_) {
    end_interrupted();
    return;
  }
  restarts_ += failure.is_restart ? 1 : 0;
  if (scenario_.runtime.clock == ClockMode::kFree) {
    dispatcher_.dispatch_recovery(failure.cause + "; the players go on from where they are");
    return reconnect();
  }
  dispatcher_.dispatch_recovery(
      fmt::format("{}; going on from round {}", failure.cause, checkpoint_.round));
  restore();
}

void Session::save_checkpoint() {
  const Phase saving(log_, "writing a checkpoint");
  const std::deque<Swap>& injected = supervisor_.timeline().injected();
  checkpoint_.injected.assign(injected.begin(), injected.end());
  checkpoint_.elapsed = elapsed();
  checkpoint_.restarts = restarts_;
  save_(checkpoint_);
}

Reconfiguration Session::reconfiguration(Round round, Change change) const {
  Reconfiguration reconfiguration{.round = round, .graph = &supervisor_.graph()};
  for (PlayerIndex player = 0; player < scenario_.graph.size(); ++player) {
    reconfiguration.setups.push_back(supervisor_.setup(player, change));
  }
  return reconfiguration;
}

void Session::interrupt(const std::string& cause) {
  if (verdict_) return;
  if (interruption_) {
    end_interrupted();
  } else {
    interruption_ = {cause, now_ + scenario_.runtime.timeout};
  }
}

void Session::end_interrupted() {
  verdict_ = {Status::kInterrupted,
              fmt::format("stopped by {}; `nashnet resume` goes on from round {}",
                          interruption_->cause, checkpoint_.round)};
}

void Session::fail(std::string message) {
  if (!verdict_) verdict_ = {Status::kFailed, std::move(message)};
}

Round Session::inject(Digraph graph) {
  require_injectable(graph, scenario_);
  // Rounds that have been reported must come out the same when they are replayed.
  const Round round = std::max({granted_, dispatcher_.reported(), Round{0}}) + 1;
  if (verdict_ || interruption_ || round >= supervisor_.last_round()) {
    throw InputError("the run is ending, so it is too late for a new topology");
  }
  supervisor_.inject({round, std::move(graph)});
  stops_.clear();  // They may no longer be rounds of a check.
  save_checkpoint();
  return round;
}

Summary Session::summary() const {
  Summary summary{.status = verdict_.value().status,
                  .message = verdict_->message,
                  .rounds = std::max<Round>(dispatcher_.reported(), 0),
                  .elapsed = elapsed(),
                  .method = scenario_.method.name,
                  .error_estimate = verdict_->error_estimate,
                  .restarts = restarts_,
                  .resumed_from = resumed_from_};
  if (furthest_) add_answer(summary, *furthest_, scenario_, costs_.all());
  return summary;
}

}  // namespace nashnet
