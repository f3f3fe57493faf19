#include "agent/outbox.hpp"

namespace nashnet {
namespace {

/// A State is sent once it has this many numbers, which keeps it far below the largest frame.
constexpr int kEnoughNumbers = 1 << 20;

void append(wire::State& state, const Message& message) {
  state.mutable_values()->Add(message.values.begin(), message.values.end());
  state.mutable_tags()->Add(message.tags.begin(), message.tags.end());
}

}  // namespace

void Outbox::add(const wire::Contact& contact, PlayerIndex sender, const Message& message) {
  const auto [entry, is_new] = by_endpoint_.try_emplace(contact.endpoint(), listeners_.size());
  if (is_new) listeners_.push_back(contact);
  if (contact.is_worker()) {
    batches_[entry->second].push_back({sender, &message});
    return;
  }
  if (singles_.empty() || singles_.back().source.sender != sender) {
    singles_.push_back({{sender, &message}, {}});
  }
  singles_.back().listeners.push_back(entry->second);
}

void Outbox::send(wire::State& state, const Send& send) {
  const auto flush = [&](std::span<const std::size_t> listeners) {
    state.SerializeToString(&bytes_);
    for (const std::size_t listener : listeners) send(listener, bytes_);
    state.clear_values();
    state.clear_tags();
    state.clear_senders();
    state.clear_value_counts();
    state.clear_tag_counts();
  };
  for (const auto& [listener, sources] : batches_) {
    for (const Source& source : sources) {
      state.add_senders(static_cast<std::uint32_t>(source.sender));
      state.add_value_counts(static_cast<std::uint32_t>(source.message->values.size()));
      state.add_tag_counts(static_cast<std::uint32_t>(source.message->tags.size()));
      append(state, *source.message);
      if (&source == &sources.back() || state.values_size() + state.tags_size() > kEnoughNumbers) {
        flush({&listener, 1});
      }
    }
  }
  for (const auto& [source, listeners] : singles_) {
    state.set_sender(static_cast<std::uint32_t>(source.sender));
    append(state, *source.message);
    flush(listeners);
  }
}

}  // namespace nashnet
