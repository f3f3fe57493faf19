#include "coordinator/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "coordinator/injection.hpp"
#include "core/error.hpp"

namespace nashnet {
namespace {

/// Automatic checkpoints lie this far apart, or further in a large game: each player then sends a
/// state as long as the number of players.
constexpr Seconds kCheckpointGap{2};
constexpr Seconds kCheckpointGapPerPair{1e-4};

}  // namespace

Session::Session(const Scenario& scenario, Costs costs, Team& team, SessionOptions options)
    : scenario_(scenario),
      team_(team),
      keep_(std::move(options.keep)),
      costs_(scenario.game.layout, std::move(costs)),
      supervisor_(scenario, costs_.all(), options.hold),
      pacer_(scenario.runtime),
      resumed_from_(options.resume ? std::optional(options.resume->round) : std::nullopt),
      checkpoint_(std::move(options.resume).value_or(Checkpoint{})),
      chronicle_(scenario, std::move(options.observers),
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
    std::optional<News> news = team_.poll();
    if (news) std::visit([this](auto& each) { take(std::move(each)); }, *news);
    if (verdict_) return true;
    if (!news && interruption_ && (now > interruption_->deadline || !team_.is_complete())) {
      end_interrupted();
      return true;
    }
    return plan() || news;
  } catch (const RunError& error) {
    fail(error.what());
    return true;
  }
}

void Session::restore() {
  supervisor_.load(checkpoint_.supervisor);
  team_.restore(orders(checkpoint_.round, {.new_graph = true}), checkpoint_.players);
  reached_ = snapshot_round_ = checkpoint_.round;
  granted_ = checkpoint_.players.empty() ? -1 : reached_;
  traffic_restored_ = checkpoint_.traffic;
  is_restored_ = true;
}

bool Session::plan() {
  std::vector<Leg> legs;
  if (interruption_ && granted_ >= 0 && !std::exchange(interruption_->is_granted, true)) {
    legs.push_back({.until = granted_, .wants_standing = true, .wants_state = true});
  }
  while (!interruption_ || granted_ < 0) {
    if (is_checkpoint_due()) {
      legs.push_back({.until = granted_, .wants_state = true});
      snapshot_round_ = granted_;
      snapshot_time_ = now_;
    }
    const Round look = supervisor_.next_look_after(granted_);
    const Round wanted = std::min({look, supervisor_.horizon(), next_checkpoint()}) - granted_;
    const Round rounds = granted_ < 0 ? 1 : pacer_.take(wanted, granted_ - reached_, now_);
    if (rounds == 0) break;
    granted_ += rounds;
    legs.push_back({.until = granted_, .wants_standing = granted_ == look});
  }
  if (!legs.empty()) team_.grant(legs);
  return !legs.empty();
}

bool Session::is_checkpoint_due() const {
  if (granted_ <= snapshot_round_ || granted_ >= supervisor_.last_round()) return false;
  if (team_.wants_checkpoint()) return true;
  if (const auto every = scenario_.runtime.checkpoint_every) return granted_ % *every == 0;
  const auto players = static_cast<double>(scenario_.graph.size());
  return now_ - snapshot_time_ >=
         std::max(kCheckpointGap, players * players * kCheckpointGapPerPair);
}

Round Session::next_checkpoint() const {
  const std::optional<Round> every = scenario_.runtime.checkpoint_every;
  return every ? (std::max<Round>(granted_, 0) / *every + 1) * *every : supervisor_.last_round();
}

void Session::take(Arrival arrival) {
  const Leg leg = arrival.leg;
  pacer_.observe(leg.until - std::exchange(reached_, leg.until), now_);
  arrival.traffic += traffic_restored_;
  if (leg.wants_state) {
    checkpoint_ = {.round = leg.until,
                   .supervisor = supervisor_.save(),
                   .players = std::move(arrival.snapshot),
                   .traffic = arrival.traffic};
    keep_checkpoint();
  }
  if (!leg.wants_standing) return;

  costs_.learn(arrival);
  const bool is_last_glance = leg.wants_state;
  const Look look = is_last_glance ? supervisor_.glance(leg.until, arrival.standings)
                                   : supervisor_.look(arrival.standings);
  chronicle_.record(look, arrival.standings, supervisor_.gains(), arrival.traffic, elapsed());
  if (is_last_glance) {
    end_interrupted();
  } else if (look.verdict) {
    verdict_ = look.verdict;
  } else if (look.turn) {
    team_.turn(orders(leg.until, *look.turn));
    // A snapshot that was on its way is from before the turn, and has been cancelled.
    snapshot_round_ = checkpoint_.round;
    if (interruption_) interruption_->is_granted = false;
  }
}

void Session::take(const Setback& setback) {
  if (interruption_) {
    end_interrupted();
    return;
  }
  restarts_ += setback.is_restart ? 1 : 0;
  chronicle_.record_recovery(
      fmt::format("{}; going on from round {}", setback.cause, checkpoint_.round));
  restore();
}

void Session::keep_checkpoint() {
  const std::deque<Swap>& injected = supervisor_.timeline().injected();
  checkpoint_.injected.assign(injected.begin(), injected.end());
  checkpoint_.elapsed = elapsed();
  checkpoint_.restarts = restarts_;
  keep_(checkpoint_);
}

Orders Session::orders(Round round, Turn turn) const {
  Orders orders{.round = round, .graph = &supervisor_.graph()};
  for (PlayerIndex player = 0; player < scenario_.graph.size(); ++player) {
    orders.directives.push_back(supervisor_.directive(player, turn));
  }
  return orders;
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
  // Rounds that have been told must come out the same when they are replayed.
  const Round round = std::max({granted_, chronicle_.told(), Round{0}}) + 1;
  if (verdict_ || interruption_ || round >= supervisor_.last_round()) {
    throw InputError("the run is ending, so it is too late for a new topology");
  }
  supervisor_.inject({round, std::move(graph)});
  keep_checkpoint();
  return round;
}

Summary Session::summary() const {
  Summary summary = chronicle_.summary(verdict_.value(), costs_.all());
  summary.elapsed = elapsed();
  summary.restarts = restarts_;
  summary.resumed_from = resumed_from_;
  return summary;
}

}  // namespace nashnet
