#include "agent/state_machine.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "core/error.hpp"
#include "proto/convert.hpp"
#include "proto/player_list.hpp"

namespace nashnet {

void AgentStateMachine::handle_command(const wire::ToAgent& command) {
  const bool is_ours = command.run() == run_;
  if (is_ours && command.has_welcome()) {
    add_players(command.welcome());
  } else if (is_ours && command.has_setup() && is_next(command.epoch(), command.setup())) {
    set_up(command.epoch(), command.setup());
  } else if (is_ours && command.has_grant() && is_ready_ && command.epoch() == epoch_ &&
             command.grant().first() == batches_finished_ + batches_.size()) {
    for (const wire::Leg& batch : command.grant().legs()) batches_.push_back(decode(batch));
  } else {
    ++dropped_;
  }
}

void AgentStateMachine::add_players(const wire::Welcome& welcome) {
  // A Welcome is repeated until the coordinator knows that it has come.
  if (player_count_ > 0 || welcome.position() != players_.size()) return;
  for_each_player(welcome, [&](std::size_t /*position*/, const wire::Welcome& each) {
    HostedPlayer hosted{.config = decode(each.share()), .is_private = !each.has_cost()};
    const Layout& layout = hosted.config.layout;
    const PlayerIndex self = hosted.config.self;
    if (!hosted.is_private) {
      hosted.cost = make_cost(decode(each.cost()), hosted.config.own(), layout.dimension());
    } else if (private_cost_) {
      hosted.cost = private_cost_(
          {list_of(each.names()), layout, self, hosted.config.box, hosted.config.start,
           std::vector<PlayerIndex>(each.neighbours().begin(), each.neighbours().end())});
    } else {
      throw RunError("the coordinator sent no cost, and this agent has none of its own");
    }
    lead_ = static_cast<Round>(hosted.config.players());
    hosted.config.cache = cache_;
    players_.push_back(std::move(hosted));
  });
  if (const wire::FreeClock& clock = welcome.free_clock(); welcome.has_free_clock()) {
    const auto pace = clock.pace() > 0 ? std::optional(clock.pace()) : std::nullopt;
    free_ = {FreeClock(pace, welcome.workers())};
  }
  if (players_.size() >= welcome.players()) player_count_ = players_.size();
}

bool AgentStateMachine::is_next(std::uint32_t epoch, const wire::Setup& setup) const {
  if (end_position(setup) > player_count_) return false;
  if (setup.position() > 0) return epoch == next_epoch_ && setup.position() == players_set_up_;
  return epoch > next_epoch_ &&
         (setup.is_restore() || (is_ready_ && (free_ || setup.round() == round_)));
}

void AgentStateMachine::set_up(std::uint32_t epoch, const wire::Setup& setup) {
  is_ready_ = false;
  batches_.clear();
  next_epoch_ = epoch;
  neighbours_.resize(setup.position());
  for_each_player(setup, [&](std::size_t position, const wire::Setup& each) {
    HostedPlayer& hosted = players_[position];
    // Under a free clock nobody goes back, and a state is only for a player that is new here.
    const bool is_new = each.is_restore() && !(free_ && hosted.player);
    if (is_new) hosted.player.emplace(hosted.config, hosted.cost);
    hosted.player.value().apply(decode(each));
    if (is_new && each.has_state()) {
      PlayerState state = decode(each.state());
      // It may be from before the last change of graph.
      if (free_) state.links = hosted.player->save().links;
      hosted.player->load(state);
    }
    wire::Setup& kept = neighbours_.emplace_back();
    *kept.mutable_in_neighbours() = each.in_neighbours();
    *kept.mutable_listeners() = each.listeners();
  });
  players_set_up_ = end_position(setup);
  if (players_set_up_ < players_.size()) return;

  if (setup.new_graph()) connect_players(setup.is_restore());
  neighbours_ = {};
  if (setup.is_restore()) traffic_ = {};
  epoch_ = epoch;
  round_ = setup.round();
  if (free_) {
    free_->heard_round = free_->reported_round = round_;
    // It steps before it sends, and its own players must have something to hear.
    for (HostedPlayer& hosted : players_) hosted.player->write_message(hosted.sent);
  }
  batches_finished_ = 0;
  has_sent_ = false;
  is_ready_ = true;

  wire::ToCoordinator ready = envelope();
  ready.mutable_ready();
  transport_.send_to_coordinator(std::move(ready));
}

void AgentStateMachine::connect_players(bool is_restore) {
  std::unordered_map<PlayerIndex, std::size_t> positions;
  for (const HostedPlayer& hosted : players_)
    positions.emplace(hosted.config.self, positions.size());

  std::map<PlayerIndex, Inbox::Sender> senders;
  std::set<std::string> keys;
  outbox_.clear();
  for (std::size_t k = 0; k < players_.size(); ++k) {
    for (const wire::Neighbour& neighbour : neighbours_[k].in_neighbours()) {
      if (positions.contains(neighbour.sender())) continue;
      // Where all messages have one form, a single player judges them, and stays in the cache.
      const HostedPlayer& judge = players_[players_[k].config.aggregative ? 0 : k];
      senders.try_emplace(neighbour.sender(),
                          Inbox::Sender{neighbour.key(), &judge.player.value()});
      keys.insert(neighbour.key());
    }
    for (const wire::Contact& contact : neighbours_[k].listeners()) {
      outbox_.add(contact, players_[k].config.self, players_[k].sent);
    }
  }
  inbox_.open(senders, lead_);
  transport_.set_neighbours(outbox_.listeners(), std::move(keys), is_restore);

  sources_.clear();
  source_counts_.clear();
  for (const wire::Setup& setup : neighbours_) {
    source_counts_.push_back(static_cast<std::size_t>(setup.in_neighbours_size()));
    for (const wire::Neighbour& neighbour : setup.in_neighbours()) {
      const auto local = positions.find(neighbour.sender());
      sources_.push_back(static_cast<std::uint32_t>(
          local != positions.end() ? local->second
                                   : players_.size() + inbox_.index_of(neighbour.sender())));
    }
  }
}

void AgentStateMachine::handle_state(std::string_view bytes, std::string_view key) {
  const bool is_taken =
      is_ready_ && parse(bytes, incoming_) && incoming_.version() == kProtocolVersion &&
      incoming_.run() == run_ &&
      (free_ ? accept_freely(key)
             : incoming_.epoch() == epoch_ && inbox_.accept(incoming_, key, round_));
  if (is_taken) return;
  ++dropped_;
  // Lets go of the storage that an oversized message took.
  wire::State().Swap(&incoming_);
}

bool AgentStateMachine::advance() {
  awaited_.reset();
  if (batches_.empty()) return false;
  if (round_ >= batches_.front().until) {
    send_report(batches_.front(), batches_finished_++);
    batches_.pop_front();
    return true;
  }
  if (!std::exchange(has_sent_, true)) send_states(round_);
  awaited_ = inbox_.awaited(round_);
  if (awaited_) return false;
  step_players();
  ++round_;
  has_sent_ = false;
  return true;
}

void AgentStateMachine::send_states(Round round) {
  for (HostedPlayer& hosted : players_) hosted.player->write_message(hosted.sent);
  outgoing_.set_version(kProtocolVersion);
  outgoing_.set_run(run_);
  outgoing_.set_epoch(epoch_);
  outgoing_.set_round(round);
  outbox_.send(outgoing_, [this](std::size_t listener, std::string_view state) {
    transport_.send_state(listener, state);
  });
}

void AgentStateMachine::step_players() {
  auto source = sources_.begin();
  for (std::size_t k = 0; k < players_.size(); ++k) {
    received_.resize(source_counts_[k]);
    for (const Message*& message : received_) {
      const std::size_t place = *source++;
      message = place < players_.size() ? &players_[place].sent
                                        : inbox_.received()[place - players_.size()];
    }
    traffic_ += players_[k].player->step(round_, received_);
  }
}

void AgentStateMachine::send_report(const RoundBatch& batch, std::uint64_t number) {
  const std::size_t reported = batch.wants_iterate || batch.wants_state ? players_.size() : 1;
  send_for_players(
      reported, [&](std::size_t position) { return report_of(players_[position], batch); },
      [&](wire::Report report) {
        report.set_leg(number);
        report.set_dropped(dropped_);
        if (report.position() == 0) *report.mutable_heard() = encode(traffic_);
        wire::ToCoordinator message = envelope();
        *message.mutable_report() = std::move(report);
        transport_.send_to_coordinator(std::move(message));
      });
}

wire::Report AgentStateMachine::report_of(const HostedPlayer& hosted, const RoundBatch& batch) {
  wire::Report report;
  if (batch.wants_iterate) {
    const Iterate iterate = hosted.player->iterate();
    *report.mutable_standing() = encode(iterate);
    if (hosted.is_private)
      *report.mutable_cost() = encode(hosted.player->report(hosted.config, iterate));
  }
  if (batch.wants_state) *report.mutable_state() = encode(hosted.player->save());
  return report;
}

wire::ToCoordinator AgentStateMachine::envelope() const {
  wire::ToCoordinator message;
  message.set_run(run_);
  message.set_epoch(epoch_);
  return message;
}

}  // namespace nashnet
