#pragma once

#include <cstdint>
#include <optional>
#include <utility>

// What the kernel knows of a connection that ZeroMQ owns. ZeroMQ itself tells only of whole
// messages.
namespace nashnet {

struct TcpCounters {
  std::uint64_t received = 0;
  std::uint64_t acknowledged = 0;  ///< Of the bytes that were sent.
};

/// Nothing if `descriptor` is no TCP connection, or the kernel does not count.
std::optional<TcpCounters> tcp_counters(int descriptor);

/// Ends the connection if it was accepted at `port` and `is_unwanted`. Its owner sees the end and
/// closes it. Safe even if the owner has closed `descriptor` and the number has been used again.
void cut_off(int descriptor, std::uint16_t port, bool (*is_unwanted)(const TcpCounters&));

/// Tells a large message on a slow link from silence.
class TransferDetector {
 public:
  void note_message() { has_message_ = true; }

  /// Called at intervals. True if bytes came in the interval before the last, and have made no
  /// whole message yet; those of the last one may only be on their way through ZeroMQ.
  bool is_under_way(std::uint64_t received) {
    const bool has_message = std::exchange(has_message_, false);
    const bool has_grown = std::exchange(received_, received) < received;
    return std::exchange(had_grown_, has_grown && !has_message) && !has_message;
  }

 private:
  std::uint64_t received_ = 0;
  bool has_message_ = false;
  bool had_grown_ = false;
};

}  // namespace nashnet
