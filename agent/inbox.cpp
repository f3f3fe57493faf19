#include "agent/inbox.hpp"

#include <algorithm>
#include <utility>

namespace nashnet {

void Inbox::open(const std::map<PlayerIndex, Sender>& senders, Round lead) {
  lead_ = lead;
  players_.clear();
  senders_.clear();
  for (const auto& [player, sender] : senders) {
    players_.push_back(player);
    senders_.push_back(sender);
  }
  rounds_.clear();
  newest_.assign(senders_.size(), {});
}

std::size_t Inbox::index_of(PlayerIndex sender) const {
  return static_cast<std::size_t>(std::ranges::lower_bound(players_, sender) - players_.begin());
}

bool Inbox::split(const wire::State& state, std::string_view key) {
  VectorView values(state.values().data(), static_cast<std::size_t>(state.values_size()));
  std::span tags(state.tags().data(), static_cast<std::size_t>(state.tags_size()));
  parts_.clear();
  const auto take = [&](PlayerIndex sender, std::size_t value_count, std::size_t tag_count) {
    const auto is_at = [&](std::size_t k) { return k < players_.size() && players_[k] == sender; };
    // A worker mostly lists its players in rising order.
    const std::size_t next = parts_.empty() ? 0 : parts_.back().index + 1;
    const std::size_t index = is_at(next) ? next : index_of(sender);
    if (!is_at(index) || senders_[index].key != key || value_count > values.size() ||
        tag_count > tags.size()) {
      return false;
    }
    parts_.push_back({index, {values.first(value_count), tags.first(tag_count)}});
    values = values.subspan(value_count);
    tags = tags.subspan(tag_count);
    return senders_[index].listener->is_well_formed(parts_.back().message);
  };
  const int count = state.senders_size();
  if (count == 0) return take(state.sender(), values.size(), tags.size());
  if (state.value_counts_size() != count || state.tag_counts_size() != count) return false;
  for (int k = 0; k < count; ++k) {
    if (!take(state.senders(k), state.value_counts(k), state.tag_counts(k))) return false;
  }
  return values.empty() && tags.empty();
}

Inbox::RoundMessages& Inbox::messages_of(Round round) {
  RoundMessages& entry = rounds_[round];
  entry.messages.resize(senders_.size());
  return entry;
}

bool Inbox::accept(std::unique_ptr<wire::State>& state, std::string_view key, Round round) {
  if (state->round() < round || state->round() > round + lead_ || !split(*state, key)) return false;
  RoundMessages& entry = messages_of(state->round());
  const auto has_come = [&](const Part& part) { return entry.messages[part.index].has_value(); };
  if (std::ranges::any_of(parts_, has_come)) return false;
  for (const auto& [index, message] : parts_) entry.messages[index] = message;
  if (used_states_.empty()) used_states_.push_back(std::make_unique<wire::State>());
  entry.states.push_back(std::exchange(state, std::move(used_states_.back())));
  used_states_.pop_back();
  return true;
}

std::optional<PlayerIndex> Inbox::awaited(Round round) {
  RoundMessages& entry = messages_of(round);
  while (rounds_.begin()->first < round - 1) {
    std::ranges::move(rounds_.begin()->second.states, std::back_inserter(used_states_));
    rounds_.erase(rounds_.begin());
  }
  for (; entry.complete < players_.size(); ++entry.complete) {
    if (!entry.messages[entry.complete]) return players_[entry.complete];
  }
  return std::nullopt;
}

bool Inbox::accept_newest(const wire::State& state, std::string_view key) {
  if (!split(state, key)) return false;
  ++arrivals_;
  for (const auto& [index, message] : parts_) {
    newest_[index].arrival = arrivals_;
    newest_[index].message.assign(message);
  }
  return true;
}

std::optional<PlayerIndex> Inbox::silent_since(Round arrivals) const {
  for (std::size_t k = 0; k < newest_.size(); ++k) {
    if (newest_[k].arrival <= arrivals) return players_[k];
  }
  return std::nullopt;
}

Inbox::Messages Inbox::received_since(Round arrivals) const {
  Messages messages(newest_.size());
  for (std::size_t k = 0; k < newest_.size(); ++k) {
    if (newest_[k].arrival > arrivals) messages[k] = newest_[k].message.view();
  }
  return messages;
}

}  // namespace nashnet
