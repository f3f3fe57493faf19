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
  if (!players_.empty() || welcome.position() != assignments_.size()) return;
  for_each_player(welcome, [&](std::size_t /*position*/, const wire::Welcome& each) {
    Assignment hosted{.config = decode(each.share()), .is_private = !each.has_cost()};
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
    assignments_.push_back(std::move(hosted));
  });
  if (const wire::FreeClock& clock = welcome.free_clock(); welcome.has_free_clock()) {
    const auto pace = clock.pace() > 0 ? std::optional(clock.pace()) : std::nullopt;
    free_ = {FreeClock(pace, welcome.workers())};
  }
  if (assignments_.size() < welcome.players()) return;
  players_.resize(assignments_.size());
  sent_.resize(assignments_.size());
}

bool AgentStateMachine::is_next(std::uint32_t epoch, const wire::Setup& setup) const {
  if (end_position(setup) > players_.size()) return false;
  if (setup.position() > 0) return epoch == next_epoch_ && setup.position() == players_set_up_;
  return epoch > next_epoch_ &&
         (setup.is_restore() || (is_ready_ && (free_ || setup.round() == round_)));
}

void AgentStateMachine::set_up(std::uint32_t epoch, const wire::Setup& setup) {
  is_ready_ = false;
  batches_.clear();
  next_epoch_ = epoch;
  links_.resize(setup.position());
  for_each_player(setup, [&](std::size_t position, const wire::Setup& each) {
    std::optional<Player>& player = players_[position];
    // Under a free clock nobody goes back, and a state is only for a player that is new here.
    const bool is_new = each.is_restore() && !(free_ && player);
    if (is_new) player.emplace(assignments_[position].config, assignments_[position].cost);
    player.value().apply(decode(each));
    if (is_new && each.has_state()) {
      PlayerState state = decode(each.state());
      // It may be from before the last change of graph.
      if (free_) state.links = player->save().links;
      player->load(state);
    }
    Links& links = links_.emplace_back();
    links.senders.reserve(static_cast<std::size_t>(each.in_neighbours_size()));
    for (const wire::Neighbour& heard : each.in_neighbours()) {
      links.senders.emplace_back(heard.sender(), heard.key());
    }
    links.listeners.assign(each.listeners().begin(), each.listeners().end());
  });
  players_set_up_ = end_position(setup);
  if (players_set_up_ < players_.size()) return;

  if (setup.new_graph()) connect_players(setup.is_restore());
  links_.clear();
  links_.shrink_to_fit();
  if (setup.is_restore()) traffic_ = {};
  epoch_ = epoch;
  round_ = setup.round();
  if (free_) {
    free_->heard_round = free_->reported_round = round_;
    // It steps before it sends, and its own players must have something to hear.
    take_messages();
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
  for (const Assignment& hosted : assignments_)
    positions.emplace(hosted.config.self, positions.size());

  std::map<PlayerIndex, Inbox::Sender> senders;
  std::set<std::string> keys;
  outbox_.clear();
  for (std::size_t k = 0; k < players_.size(); ++k) {
    for (const auto& [sender, key] : links_[k].senders) {
      if (positions.contains(sender)) continue;
      // Where all messages have one form, a single player judges them, and stays in the cache.
      const Player& judge = players_[assignments_[k].config.aggregative ? 0 : k].value();
      senders.try_emplace(sender, Inbox::Sender{key, &judge});
      keys.insert(key);
    }
    for (const wire::Contact& contact : links_[k].listeners) {
      outbox_.add(contact, assignments_[k].config.self, sent_[k]);
    }
  }
  inbox_.open(senders, lead_);
  transport_.set_neighbours(outbox_.listeners(), std::move(keys), is_restore);

  sources_.clear();
  source_counts_.clear();
  for (const Links& links : links_) {
    source_counts_.push_back(links.senders.size());
    for (const auto& [sender, key] : links.senders) {
      const auto local = positions.find(sender);
      sources_.push_back(static_cast<std::uint32_t>(
          local != positions.end() ? local->second : players_.size() + inbox_.index_of(sender)));
    }
  }
}

void AgentStateMachine::handle_state(std::string_view bytes, std::string_view key) {
  const bool is_taken =
      is_ready_ && parse(bytes, *incoming_) && incoming_->version() == kProtocolVersion &&
      incoming_->run() == run_ &&
      (free_ ? accept_freely(key)
             : incoming_->epoch() == epoch_ && inbox_.accept(incoming_, key, round_));
  if (is_taken) return;
  ++dropped_;
  // Lets go of the storage that an oversized message took.
  incoming_ = std::make_unique<wire::State>();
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
  step_players(inbox_.received(round_));
  ++round_;
  has_sent_ = false;
  return true;
}

void AgentStateMachine::take_messages() {
  for (std::size_t k = 0; k < players_.size(); ++k) sent_[k] = players_[k]->message();
}

void AgentStateMachine::send_states(Round round) {
  take_messages();
  outgoing_.set_version(kProtocolVersion);
  outgoing_.set_run(run_);
  outgoing_.set_epoch(epoch_);
  outgoing_.set_round(round);
  outbox_.send(outgoing_, [this](std::size_t listener, std::string state) {
    transport_.send_state(listener, std::move(state));
  });
}

void AgentStateMachine::step_players(const Inbox::Messages& remote) {
  const auto message_at = [&](std::size_t place) -> const MessageView* {
    if (place < sent_.size()) return &sent_[place];
    const std::optional<MessageView>& message = remote[place - sent_.size()];
    return message ? &*message : nullptr;
  };
  auto source = sources_.begin();
  for (std::size_t k = 0; k < players_.size(); ++k) {
    received_.resize(source_counts_[k]);
    for (const MessageView*& message : received_) message = message_at(*source++);
    traffic_ += players_[k]->step(round_, received_);
  }
}

void AgentStateMachine::send_report(const RoundBatch& batch, std::uint64_t number) {
  const std::size_t reported = batch.wants_iterate || batch.wants_state ? players_.size() : 1;
  send_for_players(
      reported, [&](std::size_t position) { return report_of(position, batch); },
      [&](wire::Report report) {
        report.set_leg(number);
        report.set_dropped(dropped_);
        if (report.position() == 0) *report.mutable_heard() = encode(traffic_);
        wire::ToCoordinator message = envelope();
        *message.mutable_report() = std::move(report);
        transport_.send_to_coordinator(std::move(message));
      });
}

wire::Report AgentStateMachine::report_of(std::size_t position, const RoundBatch& batch) const {
  const Assignment& hosted = assignments_[position];
  const Player& player = players_[position].value();
  wire::Report report;
  if (batch.wants_iterate) {
    const Iterate iterate = player.iterate();
    *report.mutable_standing() = encode(iterate);
    if (hosted.is_private) *report.mutable_cost() = encode(player.report(hosted.config, iterate));
  }
  if (batch.wants_state) *report.mutable_state() = encode(player.save());
  return report;
}

wire::ToCoordinator AgentStateMachine::envelope() const {
  wire::ToCoordinator message;
  message.set_run(run_);
  message.set_epoch(epoch_);
  return message;
}

}  // namespace nashnet
