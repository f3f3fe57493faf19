#include "agent/inbox.hpp"

#include <algorithm>
#include <utility>

namespace nashnet {

Inbox::Slot* Inbox::Source::find(Round round) {
  const auto slot = std::ranges::find(slots, round, &Slot::round);
  return slot == slots.end() ? nullptr : &*slot;
}

bool Inbox::Source::accept(Round sent, VectorView values, std::span<const std::uint64_t> tags,
                           Round round) {
  if (find(sent) != nullptr) return false;
  const auto spent =
      std::ranges::find_if(slots, [round](const Slot& slot) { return slot.round < round; });
  Slot& slot = spent == slots.end() ? slots.emplace_back() : *spent;
  slot.message.values.assign(values.begin(), values.end());
  slot.message.tags.assign(tags.begin(), tags.end());
  if (!sender.listener->is_well_formed(slot.message)) {
    slot = {};
    return false;
  }
  slot.round = sent;
  return true;
}

void Inbox::open(const std::map<PlayerIndex, Sender>& senders, Round lead) {
  lead_ = lead;
  senders_.clear();
  sources_.clear();
  for (const auto& [player, sender] : senders) {
    senders_.push_back(player);
    sources_.push_back({sender, {}});
  }
  received_.resize(sources_.size());
  checked_round_ = -1;
}

std::size_t Inbox::index_of(PlayerIndex sender) const {
  return static_cast<std::size_t>(std::ranges::lower_bound(senders_, sender) - senders_.begin());
}

Inbox::Source* Inbox::find_source(PlayerIndex sender, std::string_view key) {
  const auto is_at = [&](std::size_t k) { return k < senders_.size() && senders_[k] == sender; };
  const std::size_t k = is_at(next_source_) ? next_source_ : index_of(sender);
  if (!is_at(k) || sources_[k].sender.key != key) return nullptr;
  next_source_ = k + 1;
  return &sources_[k];
}

bool Inbox::accept(const wire::State& state, std::string_view key, Round round) {
  if (state.round() < round || state.round() > round + lead_) return false;
  VectorView values(state.values().data(), static_cast<std::size_t>(state.values_size()));
  std::span tags(state.tags().data(), static_cast<std::size_t>(state.tags_size()));
  const auto take = [&](PlayerIndex sender, std::size_t value_count, std::size_t tag_count) {
    Source* source = find_source(sender, key);
    if (source == nullptr || value_count > values.size() || tag_count > tags.size()) return false;
    // Its slots may move, so `awaited` must look at it again.
    checked_ = std::min(checked_, next_source_ - 1);
    return source->accept(state.round(),
                          std::exchange(values, values.subspan(value_count)).first(value_count),
                          std::exchange(tags, tags.subspan(tag_count)).first(tag_count), round);
  };
  const int parts = state.senders_size();
  if (parts == 0) return take(state.sender(), values.size(), tags.size());
  if (state.value_counts_size() != parts || state.tag_counts_size() != parts) return false;
  for (int k = 0; k < parts; ++k) {
    if (!take(state.senders(k), state.value_counts(k), state.tag_counts(k))) return false;
  }
  return true;
}

std::optional<PlayerIndex> Inbox::awaited(Round round) {
  if (std::exchange(checked_round_, round) != round) checked_ = 0;
  for (; checked_ < sources_.size(); ++checked_) {
    const Slot* slot = sources_[checked_].find(round);
    if (slot == nullptr) return senders_[checked_];
    received_[checked_] = &slot->message;
  }
  return std::nullopt;
}

// Each State is given a round of its own, so that it takes the slot of the one before.
bool Inbox::accept_newest(wire::State& state, std::string_view key) {
  state.set_round(++arrivals_);
  return accept(state, key, arrivals_);
}

std::optional<PlayerIndex> Inbox::silent_since(Round arrivals) const {
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    if (!sources_[k].has_sent_since(arrivals)) return senders_[k];
  }
  return std::nullopt;
}

void Inbox::collect_since(Round arrivals) {
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    received_[k] =
        sources_[k].has_sent_since(arrivals) ? &sources_[k].slots.front().message : nullptr;
  }
}

}  // namespace nashnet
