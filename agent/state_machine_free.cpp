// The agent under `runtime.clock: free`. It counts its own steps, and a batch is over once it has
// taken them all or hears that somebody has.

#include <algorithm>
#include <utility>

#include "agent/state_machine.hpp"

namespace nashnet {
namespace {

/// An in-neighbour is named to the coordinator once it has been silent for this long and this many
/// steps, so that a broken link is made again.
constexpr Seconds kLongSilence{1};
constexpr int kStepsInLongSilence = 4;

}  // namespace

bool AgentStateMachine::accept_freely(std::string_view key) {
  // Agents enter an epoch one by one, and news from another is still news.
  if (!inbox_.accept_newest(*incoming_, key)) return false;
  if (incoming_->epoch() == epoch_) {
    free_->heard_round = std::max(free_->heard_round, incoming_->round());
  }
  return true;
}

std::optional<Seconds> AgentStateMachine::next_step() const {
  if (batches_.empty()) return std::nullopt;
  return free_->clock.next_step(!inbox_.silent_since(free_->arrivals_at_step));
}

bool AgentStateMachine::advance_freely(Seconds now) {
  if (batches_.empty()) return false;
  const Round until = batches_.front().until;
  // One step in each report keeps a slow player from being passed over for ever.
  const bool has_stepped = round_ > free_->reported_round;
  if (until <= round_ || (until <= free_->heard_round && has_stepped)) {
    finish_passed_batches();
    return true;
  }
  if (now < next_step()) return false;

  step_players(inbox_.received_since(std::exchange(free_->arrivals_at_step, inbox_.arrivals())));
  ++round_;
  send_states(std::max(round_, free_->heard_round));
  free_->clock.count_step(now);
  watch_for_silence(now);
  return true;
}

void AgentStateMachine::finish_passed_batches() {
  // The coordinator falls back on an agent's last report, so the first one holds everything.
  const bool is_first = batches_finished_ == 0;
  RoundBatch merged{.wants_iterate = is_first, .wants_state = is_first};
  const Round reached = std::max(round_, free_->heard_round);
  for (; !batches_.empty() && batches_.front().until <= reached; batches_.pop_front()) {
    const RoundBatch& batch = batches_.front();
    merged = {batch.until, merged.wants_iterate || batch.wants_iterate,
              merged.wants_state || batch.wants_state};
    ++batches_finished_;
  }
  round_ = free_->reported_round = merged.until;
  send_report(merged, batches_finished_ - 1);
}

void AgentStateMachine::watch_for_silence(Seconds now) {
  FreeRun::Watch& watch = free_->watch;
  if (++watch.steps < kStepsInLongSilence || now - watch.since < kLongSilence) return;
  awaited_ = inbox_.silent_since(watch.arrivals);
  watch = {.since = now, .arrivals = inbox_.arrivals()};
}

}  // namespace nashnet
