#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "coordinator/remote/roster.hpp"
#include "proto/gate.hpp"

namespace nashnet {

/// The coordinator's one socket, which every agent calls.
class Switchboard {
 public:
  /// Throws InputError if it cannot listen, or may not open a connection for each of `players`.
  Switchboard(const std::string& endpoint, const std::optional<KeyPair>& key, std::size_t players);

  /// Hands over some of the messages that have come. Once it has returned false, `descriptors`
  /// tell of the next one, unless something is sent in between: ZeroMQ signals only edges.
  bool serve(const std::function<void(const Route&, std::string_view)>& deliver);
  void send(const Route& route, std::string_view bytes);

  /// Connections that were turned away, and messages of the wrong shape, since the last call.
  std::uint64_t take_rejections();
  [[nodiscard]] std::vector<int> descriptors();
  [[nodiscard]] const std::string& endpoint() const { return endpoint_; }

 private:
  zmq::context_t context_ = make_context();
  std::optional<Gate> gate_;
  zmq::socket_t socket_;
  std::optional<HandshakeWatch> watch_;
  std::string endpoint_;
  std::uint64_t malformed_ = 0;
  bool has_warned_ = false;
};

}  // namespace nashnet
