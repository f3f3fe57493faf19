#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

// A Welcome, Setup or Report is about one of an agent's players, the one at its `position`, and
// holds in `following` those about the next ones.
namespace nashnet {

/// Calls `send` with as few messages as keep far below the largest frame. `make(position)` gives
/// the one about each of `count` players.
template <class Make, class Send>
void send_for_players(std::size_t count, const Make& make, const Send& send) {
  constexpr std::size_t kEnoughBytes = std::size_t{4} << 20U;
  for (std::size_t position = 0; position < count;) {
    auto message = make(position);
    message.set_position(static_cast<std::uint32_t>(position++));
    for (std::size_t bytes = 0; position < count && bytes < kEnoughBytes; ++position) {
      bytes += (*message.add_following() = make(position)).ByteSizeLong();
    }
    send(std::move(message));
  }
}

/// The position after the last one that `message` is about.
template <class Message>
std::size_t end_position(const Message& message) {
  return std::size_t{message.position()} + 1 + static_cast<std::size_t>(message.following_size());
}

/// Calls `visit(position, message)` for each player.
template <class Message, class Visit>
void for_each_player(const Message& message, const Visit& visit) {
  std::size_t position = message.position();
  visit(position, message);
  for (const Message& next : message.following()) visit(++position, next);
}

}  // namespace nashnet
