#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "transport/descriptor.hpp"
#include "transport/socket_monitor.hpp"

namespace nashnet {

/// Binds a socket to a TCP endpoint, and watches its connections from a thread of its own.
///
/// ZeroMQ lets a peer fill a frame of the largest size before it has shown a key, on any number of
/// connections. This cuts off those that send more than a handshake needs, and the oldest when too
/// many are unfinished.
class TcpListener {
 public:
  /// `expected` peers may connect at the same moment. Throws InputError.
  TcpListener(zmq::context_t& context, zmq::socket_t& socket, const std::string& endpoint,
              const std::optional<KeyPair>& key, std::size_t expected = 0);
  TcpListener(const TcpListener&) = delete;
  TcpListener& operator=(const TcpListener&) = delete;
  ~TcpListener();

  /// With the port that was chosen.
  [[nodiscard]] const std::string& endpoint() const { return endpoint_; }
  [[nodiscard]] std::uint16_t port() const { return port_; }

  /// Over the open connections that were admitted. Only a change in it has a meaning.
  [[nodiscard]] std::uint64_t bytes_received() const;
  /// Handshakes that failed since the last call, for any reason.
  std::uint64_t take_failures() { return failures_.exchange(0); }
  /// Whether any failed for a wrong key or protocol.
  [[nodiscard]] bool has_rejected() const { return has_rejected_; }

 private:
  void watch();
  void handle(const SocketEvent& event);
  void limit_handshakes();

  SocketMonitor monitor_;
  std::string endpoint_;
  std::uint16_t port_;
  bool has_key_;
  std::size_t max_handshakes_;
  std::vector<int> handshakes_;  ///< Descriptors, oldest first.
  mutable std::mutex mutex_;
  std::set<int> admitted_;
  std::atomic<std::uint64_t> failures_ = 0;
  std::atomic<bool> has_rejected_ = false;
  Descriptor stop_;
  std::thread thread_;
};

}  // namespace nashnet
