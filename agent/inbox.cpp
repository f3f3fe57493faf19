#include "agent/inbox.hpp"

#include <algorithm>
#include <utility>

namespace nashnet {

Inbox::Slot* Inbox::Source::find(Round round) {
  const auto slot = std::ranges::find(slots, round, &Slot::round);
  return slot == slots.end() ? nullptr : &*slot;
}

void Inbox::open(const wire::Setup& setup) {
  sources_.clear();
  for (const wire::Neighbour& neighbour : setup.in_neighbours()) {
    sources_.push_back({neighbour.sender(), neighbour.key(), {}});
  }
  received_.resize(sources_.size());
  checked_round_ = -1;
}

bool Inbox::accept(const wire::State& state, std::string_view key, Round round,
                   const Player& player) {
  const auto source = std::ranges::lower_bound(sources_, state.sender(), {}, &Source::sender);
  if (source == sources_.end() || source->sender != state.sender() || source->key != key) {
    return false;
  }
  if (state.round() < round || state.round() > round + lead_) return false;
  if (source->find(state.round()) != nullptr) return false;

  const auto spent =
      std::ranges::find_if(source->slots, [round](const Slot& slot) { return slot.round < round; });
  Slot& slot = spent == source->slots.end() ? source->slots.emplace_back() : *spent;
  slot.message.values.assign(state.values().begin(), state.values().end());
  slot.message.tags.assign(state.tags().begin(), state.tags().end());
  if (!player.is_well_formed(slot.message)) {
    slot = {};
    return false;
  }
  slot.round = state.round();
  return true;
}

std::optional<PlayerIndex> Inbox::awaited(Round round) {
  if (std::exchange(checked_round_, round) != round) checked_ = 0;
  for (; checked_ < sources_.size(); ++checked_) {
    if (sources_[checked_].find(round) == nullptr) return sources_[checked_].sender;
  }
  return std::nullopt;
}

std::span<const Message* const> Inbox::received(Round round) {
  for (std::size_t j = 0; j < sources_.size(); ++j)
    received_[j] = &sources_[j].find(round)->message;
  return received_;
}

}  // namespace nashnet
