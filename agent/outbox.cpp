#include "agent/outbox.hpp"

#include <google/protobuf/io/coded_stream.h>

#include <array>
#include <bit>
#include <tuple>

namespace nashnet {
namespace {

/// A State is sent once it has this many numbers, which keeps it far below the largest frame.
constexpr std::size_t kEnoughNumbers = 1 << 20;

/// Serialises `state` with `values` for its values. They go straight from the players to the bytes,
/// because copying is most of a large round's time.
std::string serialise(const wire::State& state, std::span<const VectorView> values) {
  static_assert(std::endian::native == std::endian::little, "doubles travel as they lie in memory");
  constexpr std::uint8_t kLengthDelimited = 2;
  std::size_t length = 0;
  for (const VectorView part : values) length += part.size_bytes();
  std::array<std::uint8_t, 11> header{wire::State::kValuesFieldNumber << 3U | kLengthDelimited};
  const std::uint8_t* header_end =
      google::protobuf::io::CodedOutputStream::WriteVarint64ToArray(length, &header[1]);

  std::string bytes;
  bytes.reserve(state.ByteSizeLong() + header.size() + length);
  std::ignore = state.AppendToString(&bytes);  // It fails only beyond 2 GB.
  if (length > 0) bytes.append(header.cbegin(), header_end);
  for (const VectorView part : values) {
    bytes.append(reinterpret_cast<const char*>(part.data()), part.size_bytes());
  }
  return bytes;
}

}  // namespace

void Outbox::add(const wire::Contact& contact, PlayerIndex sender, const MessageView& message) {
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
  std::size_t numbers = 0;
  const auto append = [&](MessageView message) {
    values_.push_back(message.values);
    for (const std::uint64_t tag : message.tags) state.add_tags(tag);
    numbers += message.values.size() + message.tags.size();
  };
  const auto flush = [&](std::span<const std::size_t> listeners) {
    std::string bytes = serialise(state, values_);
    for (const std::size_t listener : listeners.first(listeners.size() - 1)) send(listener, bytes);
    send(listeners.back(), std::move(bytes));
    numbers = 0;
    values_.clear();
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
      append(*source.message);
      if (&source == &sources.back() || numbers > kEnoughNumbers) flush({&listener, 1});
    }
  }
  for (const auto& [source, listeners] : singles_) {
    state.set_sender(static_cast<std::uint32_t>(source.sender));
    append(*source.message);
    flush(listeners);
  }
}

}  // namespace nashnet
