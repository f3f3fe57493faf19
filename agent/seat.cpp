#include "agent/seat.hpp"

#include <utility>

#include "core/error.hpp"
#include "proto/convert.hpp"

namespace nashnet {

Seat::Seat(std::uint64_t run, const wire::Welcome& welcome, std::shared_ptr<Cost> private_cost,
           Wires& wires)
    : run_(run),
      share_(decode(welcome.share())),
      is_private_(!welcome.has_cost()),
      cost_(is_private_ ? std::move(private_cost)
                        : make_cost(decode(welcome.cost()), share_.layout.block(share_.self),
                                    share_.layout.dimension())),
      wires_(wires),
      inbox_(share_.layout.players()) {
  if (!cost_) throw RunError("the coordinator sent no cost, and this agent has none of its own");
  outgoing_.set_version(kProtocolVersion);
  outgoing_.set_run(run_);
  outgoing_.set_sender(welcome.share().self());
}

void Seat::obey(const wire::ToAgent& order) {
  const bool is_next_setup = order.has_setup() && order.epoch() > epoch_ &&
                             (order.setup().is_restore() || order.setup().round() == round_) &&
                             (order.setup().is_restore() || player_);
  const bool is_next_grant = order.has_grant() && player_ && order.epoch() == epoch_ &&
                             order.grant().first() == legs_ended_ + legs_.size();
  if (order.run() != run_ || !(is_next_setup || is_next_grant)) {
    ++dropped_;
  } else if (is_next_setup) {
    set_up(order.epoch(), order.setup());
  } else {
    for (const wire::Leg& leg : order.grant().legs()) legs_.push_back(decode(leg));
  }
}

void Seat::set_up(std::uint32_t epoch, const wire::Setup& setup) {
  if (setup.is_restore()) {
    player_.emplace(share_, cost_);
    traffic_ = {};
  }
  player_->apply(decode(setup));
  if (setup.has_state()) player_->load(decode(setup.state()));
  if (setup.new_graph()) {
    inbox_.open(setup);
    wires_.rewire(setup);
  }
  epoch_ = epoch;
  round_ = setup.round();
  legs_.clear();
  legs_ended_ = 0;
  has_spoken_ = false;

  wire::ToCoordinator ready = envelope();
  ready.mutable_ready();
  wires_.tell_coordinator(std::move(ready));
}

void Seat::hear(std::string_view bytes, std::string_view key) {
  const bool is_taken = player_ && parse(bytes, incoming_) &&
                        incoming_.version() == kProtocolVersion && incoming_.run() == run_ &&
                        incoming_.epoch() == epoch_ &&
                        inbox_.accept(incoming_, key, round_, *player_);
  if (is_taken) return;
  ++dropped_;
  // Lets go of the storage that an oversized message took.
  wire::State().Swap(&incoming_);
}

bool Seat::advance() {
  awaited_.reset();
  if (legs_.empty()) return false;
  if (round_ >= legs_.front().until) {
    end_leg();
    return true;
  }
  if (!has_spoken_) speak();
  awaited_ = inbox_.awaited(round_);
  if (awaited_) return false;

  const std::span<const Message* const> heard = inbox_.heard(round_);
  for (const Message* message : heard) traffic_.count(*message);
  player_->step(round_, heard);
  ++round_;
  has_spoken_ = false;
  return true;
}

void Seat::speak() {
  player_->speak(said_);
  outgoing_.set_epoch(epoch_);
  outgoing_.set_round(round_);
  fill(outgoing_.mutable_values(), said_.values);
  fill(outgoing_.mutable_tags(), said_.tags);
  outgoing_.SerializeToString(&bytes_);
  wires_.tell_listeners(bytes_);
  has_spoken_ = true;
}

void Seat::end_leg() {
  const Leg leg = legs_.front();
  legs_.pop_front();
  wire::ToCoordinator message = envelope();
  wire::Report& report = *message.mutable_report();
  report.set_leg(legs_ended_++);
  report.set_dropped(dropped_);
  *report.mutable_heard() = encode(traffic_);
  if (leg.wants_standing) {
    const Standing standing = player_->standing();
    *report.mutable_standing() = encode(standing);
    if (is_private_) {
      const Block own = share_.layout.block(share_.self);
      *report.mutable_cost() = encode(report_cost(*cost_, own, share_.start, standing.estimate));
    }
  }
  if (leg.wants_state) *report.mutable_state() = encode(player_->save());
  wires_.tell_coordinator(std::move(message));
}

wire::ToCoordinator Seat::envelope() const {
  wire::ToCoordinator message;
  message.set_run(run_);
  message.set_epoch(epoch_);
  return message;
}

}  // namespace nashnet
