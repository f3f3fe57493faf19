#include "agent/state_machine.hpp"

#include <utility>

#include "core/error.hpp"
#include "proto/convert.hpp"

namespace nashnet {

AgentStateMachine::AgentStateMachine(std::uint64_t run, const wire::Welcome& welcome,
                                     const CostMaker& private_cost, Transport& transport)
    : run_(run),
      config_(decode(welcome.share())),
      is_private_(!welcome.has_cost()),
      transport_(transport),
      inbox_(config_.layout.players()) {
  const Layout& layout = config_.layout;
  if (!is_private_) {
    cost_ = make_cost(decode(welcome.cost()), layout.block(config_.self), layout.dimension());
  } else if (private_cost) {
    cost_ = private_cost(list_of(welcome.names()), layout, config_.self);
  } else {
    throw RunError("the coordinator sent no cost, and this agent has none of its own");
  }
  outgoing_.set_version(kProtocolVersion);
  outgoing_.set_run(run_);
  outgoing_.set_sender(welcome.share().self());
}

void AgentStateMachine::handle_command(const wire::ToAgent& command) {
  const bool is_next_setup = command.has_setup() && command.epoch() > epoch_ &&
                             (command.setup().is_restore() || command.setup().round() == round_) &&
                             (command.setup().is_restore() || player_);
  const bool is_next_grant = command.has_grant() && player_ && command.epoch() == epoch_ &&
                             command.grant().first() == batches_finished_ + batches_.size();
  if (command.run() != run_ || !(is_next_setup || is_next_grant)) {
    ++dropped_;
  } else if (is_next_setup) {
    set_up(command.epoch(), command.setup());
  } else {
    for (const wire::Leg& batch : command.grant().legs()) batches_.push_back(decode(batch));
  }
}

void AgentStateMachine::set_up(std::uint32_t epoch, const wire::Setup& setup) {
  if (setup.is_restore()) {
    player_.emplace(config_, cost_);
    traffic_ = {};
  }
  player_->apply(decode(setup));
  if (setup.has_state()) player_->load(decode(setup.state()));
  if (setup.new_graph()) {
    inbox_.open(setup);
    transport_.set_neighbours(setup);
  }
  epoch_ = epoch;
  round_ = setup.round();
  batches_.clear();
  batches_finished_ = 0;
  has_sent_ = false;

  wire::ToCoordinator ready = envelope();
  ready.mutable_ready();
  transport_.send_to_coordinator(std::move(ready));
}

void AgentStateMachine::handle_state(std::string_view bytes, std::string_view key) {
  const bool is_taken = player_ && parse(bytes, incoming_) &&
                        incoming_.version() == kProtocolVersion && incoming_.run() == run_ &&
                        incoming_.epoch() == epoch_ &&
                        inbox_.accept(incoming_, key, round_, *player_);
  if (is_taken) return;
  ++dropped_;
  // Lets go of the storage that an oversized message took.
  wire::State().Swap(&incoming_);
}

bool AgentStateMachine::advance() {
  awaited_.reset();
  if (batches_.empty()) return false;
  if (round_ >= batches_.front().until) {
    finish_batch();
    return true;
  }
  if (!has_sent_) send_state();
  awaited_ = inbox_.awaited(round_);
  if (awaited_) return false;

  const std::span<const Message* const> received = inbox_.received(round_);
  for (const Message* message : received) traffic_.count(*message);
  player_->step(round_, received);
  ++round_;
  has_sent_ = false;
  return true;
}

void AgentStateMachine::send_state() {
  player_->write_message(message_);
  outgoing_.set_epoch(epoch_);
  outgoing_.set_round(round_);
  fill(outgoing_.mutable_values(), message_.values);
  fill(outgoing_.mutable_tags(), message_.tags);
  outgoing_.SerializeToString(&bytes_);
  transport_.send_to_listeners(bytes_);
  has_sent_ = true;
}

void AgentStateMachine::finish_batch() {
  const RoundBatch batch = batches_.front();
  batches_.pop_front();
  wire::ToCoordinator message = envelope();
  wire::Report& report = *message.mutable_report();
  report.set_leg(batches_finished_++);
  report.set_dropped(dropped_);
  *report.mutable_heard() = encode(traffic_);
  if (batch.wants_iterate) {
    const Iterate iterate = player_->iterate();
    *report.mutable_standing() = encode(iterate);
    if (is_private_) {
      const Block own = config_.layout.block(config_.self);
      *report.mutable_cost() = encode(report_cost(*cost_, own, config_.start, iterate.estimate));
    }
  }
  if (batch.wants_state) *report.mutable_state() = encode(player_->save());
  transport_.send_to_coordinator(std::move(message));
}

wire::ToCoordinator AgentStateMachine::envelope() const {
  wire::ToCoordinator message;
  message.set_run(run_);
  message.set_epoch(epoch_);
  return message;
}

}  // namespace nashnet
